const { auditInvoices } = require('../auditor/invoices')
const { feeMargin } = require('../auditor/margins')
const { allIdle, isStarting, step } = require('../rest')
const { DOLLARS } = require('./setup')

/** An invoice that waits is looked at ever more rarely, and the longest pause of these runs is shorter than this. */
const MOST_SLOTS = 600
/** More time cannot mend any other kind. */
const MAY_PASS =
  /^(unfinished|false-hold|wrong-status|wrong-view|wrong-payments|wrong-listing|not-shown|event-missing)$/

function starknetOf({ setup: { starknet, twinFactor } }) {
  if (!starknet || !twinFactor) return starknet?.settings
  const others = starknet.settings.tokens.filter((token) => !starknet.ofTwin.tokens.includes(token))
  return { ...starknet.settings, notAlwaysWatched: others.map(({ contract }) => contract) }
}

/** The auditor's report on the invoices, which must all have reached their ends. */
async function inspectInvoices(world, shop, { recovered = false } = {}) {
  const { seller, submissions, setup } = world
  await shop.hear()
  const view = await shop.view()
  const more = { dollars: DOLLARS, perSecond: setup.invoices.perSecond, webhooks: setup.webhooks, recovered }
  const listing = await shop.starknet?.list()
  const brief = world.shop({ ...more, starknet: starknetOf(world), feeReserve: 100n * feeMargin(seller) })
  const ledger = setup.float ? world.facts().payments : []
  const chains = { seller, starknet: world.starknet?.chain, submissions, ledger }
  return { view, brief, ...auditInvoices({ ...chains, shop: brief, journal: shop.journal, view, listing }) }
}

/** One step with no new fault. */
async function calmStep(world, shop, slots) {
  await shop.starknet?.repeatAssignments()
  shop.note('step')
  return step(world, slots)
}

/** Steps until nothing is sent any more and the auditor is content, or for far longer than that should take. */
async function awaitVerdict(world, shop, { refill = true, recovered } = {}) {
  for (let spent = 0, quiet = 0, pause = 2; ;) {
    const sent = world.submissions.length
    if (refill) world.refill('seller')
    const slots = quiet >= 2 || isStarting(world) ? (pause = Math.min(2 * pause, 40)) : 1
    await calmStep(world, shop, slots)
    spent += Math.max(slots, 4)
    quiet = world.submissions.length === sent ? quiet + 1 : 0
    const isLate = spent > MOST_SLOTS
    if (!isLate && (quiet < 2 || !(await allIdle(world)))) continue
    const report = await inspectInvoices(world, shop, { recovered })
    const { violations } = report
    if (isLate || violations.length === 0 || !violations.every(({ kind }) => MAY_PASS.test(kind))) return report
  }
}

module.exports = { awaitVerdict, calmStep, inspectInvoices }
