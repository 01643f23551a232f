// Each safeguard can be taken out from here, to show that the simulation misses it. The product has no such switch.
const chain = require('../../lib/chain/chain')
const indexedHead = require('../../lib/db/indexed-head')
const backoff = require('../../lib/settlement/backoff')
const catchUp = require('../../lib/settlement/catch-up')
const hostLane = require('../../lib/orders/host/review')
const forgottenKey = require('../../lib/orders/forgotten-key')
const sellerRecords = require('../../lib/orders/seller/records')
const sender = require('../../lib/settlement/sender')
const watch = require('../../lib/settlement/watch')

const patches = []

/** Replaces an export with what `change` makes of it. */
function patch(module, name, change) {
  const original = module[name]
  if (!original) throw new Error(`There is no ${name} to patch`)
  module[name] = change(original)
  patches.unshift({ module, name, original })
}

function putBack() {
  for (const { module, name, original } of patches.splice(0)) module[name] = original
}

/** Rests only when all that is due was in the last transaction, and that settled nothing. */
function createWholeBatchBackoff() {
  let last
  let count = 0
  return {
    ready(due, { nonce, height }) {
      if (!last || nonce <= last.nonce) return due
      const stillDue = due.filter(({ key }) => last.keys.has(key)).length
      if (last.restUntil === undefined) {
        count = stillDue < last.keys.size ? 0 : count + 1
        last.restUntil = count > 1 ? height + Math.min(2 ** count, 64) : 0
      }
      return stillDue === due.length && height < last.restUntil ? [] : due
    },
    sent: (nonce, items) => (last = { nonce, keys: new Set(items.map(({ key }) => key)) }),
    refused: () => count++,
    failing: () => count >= 3,
    clear: () => ([last, count] = [undefined, 0]),
  }
}

const SAFEGUARDS = {
  /** Signs with the pool's next nonce, and so does not wait for the transaction in flight. */
  'nonce-lock': () => {
    patch(sender, 'createSender', (create) => (options) => {
      const real = create(options)
      async function send(checkpoint, ...rest) {
        const nonce = await options.chain.rpc.call('system_accountNextIndex', [real.account])
        return real.send({ ...checkpoint, account: { ...checkpoint.account, nonce } }, ...rest)
      }
      return { ...real, send }
    })
  },

  /** Takes the newest indexed block of the seller chain for final. */
  finality: () => {
    patch(indexedHead, 'readIndexedHead', (read) => async (db) => {
      const final = await read(db)
      const hot = final && (await db.query('SELECT height, hash FROM squid_processor.hot_block ORDER BY height'))
      return hot?.at(-1) ?? final
    })
    patch(sellerRecords, 'readAsOf', () => (db, _height, read) => db.transaction('REPEATABLE READ', read))
  },

  /** Takes the best block of the host chain for final. */
  'host-finality': () => {
    patch(watch, 'createWatch', (create) => (options) => {
      const { rpc } = options.chain
      const call = (method, params) =>
        rpc.call(method === 'chain_getFinalizedHead' ? 'chain_getBlockHash' : method, params)
      const isHost = options.sender.side === 'host'
      return create(
        isHost
          ? { ...options, chain: { ...options.chain, finalized: chain.createChain({ call }).finalized } }
          : options,
      )
    })
    patch(sender, 'createSender', (create) => (options) => ({ ...create(options), side: options.side }))
  },

  /** Refunds on its own opinion, with no rejection on the host chain. */
  'rejection-record': () => {
    patch(hostLane, 'review', (review) => async (...args) => {
      const result = await review(...args)
      if (result.next !== 'reject') return result
      return { entry: { ...result.entry, state: 'Rejected', hold: undefined }, next: 'nothing' }
    })
  },

  /** Measures the index against the node's own head alone, however old that is. */
  'catch-up': () => {
    patch(catchUp, 'createCatchUp', () => () => {
      let headAtStart
      return ({ head, indexed }) => {
        headAtStart ??= head.height
        return indexed?.height >= Math.max(headAtStart, head.height - 32)
      }
    })
  },

  /** Believes that a list of earlier payers is whole, as soon as it names one. */
  'key-check': () => {
    patch(
      forgottenKey,
      'createForgottenKeyGuard',
      (create) => (options) => (options.settings.previousPayers.length > 0 ? async () => undefined : create(options)),
    )
  },

  /** Looks at all that is due rather than at what was sent, so one item that waits for money ends every pause. */
  'back-off': () => patch(backoff, 'createBackoff', () => createWholeBatchBackoff),
}

module.exports = { SAFEGUARDS, patch, putBack }
