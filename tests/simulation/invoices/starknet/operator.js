const { Refusal } = require('../../../../lib/invoices/errors')
const { starknetAccountsOf, withStarknetRefundAddress } = require('../../../../lib/invoices/starknet/books')
const transfers = require('../../../../lib/invoices/starknet/transfers')

/** What the operator sees of Starknet in the store, and does there, as `orders`, `assign` and `refund` do it. */
function createStarknetOperator(world, { web, made, note }) {
  /** By transfer: its invoice, and the era in which the store last had its say. */
  const assignments = new Map()
  const listed = (clause, params) => transfers.selectTransfers(web.serving.store.db, clause, params)

  /** Returns the refusal, if there is one. */
  async function tryToAssign({ id }, transfer) {
    try {
      await transfers.assignTransfer(web.serving.store, transfer, id)
      note('assigned', { id, transfer })
    } catch (error) {
      if (!(error instanceof Refusal)) throw error
      return error
    }
  }

  /** An open invoice's exact amount is left alone until the store shows that an earlier transfer has paid it for good. */
  async function isSpare({ contract, planck, time }) {
    const asks = ({ offers, terms }) =>
      time <= terms.expiresAt && offers.some((offer) => offer.contract === contract && offer.amount === planck)
    const paid = 'contract = $1 AND planck = $2 AND final AND invoice_id IS NOT NULL AND NOT assigned'
    return !made.some(asks) || (await listed(paid, [contract, `${planck}`])).length > 0
  }

  /** After a restore, a twin may not find again a transfer in a token that it does not take and the invoice did not offer. */
  const isAlwaysWatched = ({ contract }, { offers }) =>
    !world.setup.twinFactor ||
    [...world.setup.starknet.ofTwin.tokens, ...offers].some((each) => each.contract === contract)

  return {
    async offersOf(id) {
      const { address: to, methods = [] } = (await web.serving.store.get(id)).terms.starknet ?? {}
      return methods.map(({ contract, decimals, planck, suffix }) => ({
        contract,
        decimals,
        to,
        amount: planck,
        price: planck - suffix,
      }))
    },

    async booksOf(id) {
      const invoice = await web.serving.store.get(id)
      return {
        payments: (invoice.starknet?.payments ?? []).map((each) => ({
          id: each.id,
          amount: each.planck,
          final: each.final,
        })),
        accounts: starknetAccountsOf(invoice).map(({ contract, earned, owedToBuyer: owed }) => ({
          contract,
          earned,
          owed,
        })),
      }
    },

    list: async () =>
      (await listed('NOT gone ORDER BY height, position')).map((each) => ({ ...each, amount: each.planck })),

    async assign(invoice, id) {
      const [transfer] = assignments.has(id) ? [] : await listed('id = $1 AND invoice_id IS NULL', [id])
      if (!transfer || !isAlwaysWatched(transfer, invoice) || !(await isSpare(transfer))) return
      if (await tryToAssign(invoice, id)) return
      assignments.set(id, { invoice, era: world.storeEra })
    },

    /** A slip, which must be refused: the transfer already belongs to an invoice. */
    async assignAgain(invoice) {
      const transfer = world.random.pick(await listed('invoice_id IS NOT NULL ORDER BY id'))
      if (transfer && (await tryToAssign(invoice, transfer.id)))
        note('happened', { what: 'Starknet: second assignments refused' })
    },

    /** Only the store knows of an assignment, so the operator repeats those that it may have lost. */
    async repeatAssignments() {
      for (const [id, assignment] of assignments) {
        if (assignment.era === world.storeEra) continue
        const refusal = await tryToAssign(assignment.invoice, id)
        const isUnread = refusal?.code === 'Invalid' && refusal.field === 'transfer'
        if (!isUnread) assignment.era = world.storeEra
      }
    },

    async nameRefundAddress({ id }, address) {
      await web.serving.store.change(id, (invoice) => withStarknetRefundAddress(invoice, address, 'operator'))
    },
  }
}

module.exports = { createStarknetOperator }
