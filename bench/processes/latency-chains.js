// Two chains that take one order at a time. They stand still whenever it is the product's turn, so that none of its
// delay can hide behind a block, and no further block comes to wake it.
const { EventEmitter, once } = require('node:events')
const { setTimeout: sleep } = require('node:timers/promises')
const { startNetwork } = require('../../lib/sandbox')
const { serve } = require('../support/child')
const { orderNumber } = require('../support/orders')
const { addressOf, FINALITY_LAG, fund, onSubmission, pay } = require('../support/sandbox')

const BLOCK_MS = 20
const GIVE_UP_MS = 30_000

const submissions = new EventEmitter()
let network

/** Produces blocks: by default one, and those that make it final. Returns the time of the last. */
async function produce(chain, blocks = 1 + FINALITY_LAG) {
  let producedAt
  for (let i = 0; i < blocks; i++) {
    await sleep(BLOCK_MS)
    producedAt = performance.now()
    // To the millisecond: a payment stamped with the start of its slot would never find the host behind.
    chain.produceBlock({ timestamp: Math.max(Date.now(), chain.block().timestamp + 1) })
  }
  return producedAt
}

const nextSubmission = (side) => once(submissions, side, { signal: AbortSignal.timeout(GIVE_UP_MS) })

async function playOne(order, hostIsBehind) {
  const { seller, host } = network
  const [verdict, receipt] = [nextSubmission('host'), nextSubmission('seller')]
  pay(network, order)
  await produce(seller, 1)
  // The rules are applied at the first host block after the payment, which may be final before the payment or after.
  if (!hostIsBehind) await produce(host)
  const paymentFinal = await produce(seller, FINALITY_LAG)
  const mappedFinal = hostIsBehind ? await produce(host) : paymentFinal
  const [verdictSent] = await verdict
  const verdictFinal = await produce(host)
  const [receiptSent] = await receipt
  const hostWaits = mappedFinal - paymentFinal + (verdictFinal - verdictSent)
  return { total: receiptSent - paymentFinal, hostWaits }
}

let idling, isPlaying

async function idle() {
  while (!isPlaying) await Promise.all([produce(network.seller), produce(network.host), sleep(200)])
}

serve({
  async start({ orders }) {
    network = await startNetwork({ blockTime: 0, finalityLag: FINALITY_LAG })
    for (let n = 0; n < orders; n++) fund(network, orderNumber(n).buyer)
    for (const side of ['seller', 'host']) onSubmission(network[side], () => submissions.emit(side, performance.now()))
    // A new database serves nobody until it has seen a final block from after its start.
    idling = idle()
    return addressOf(network)
  },

  async play({ orders }) {
    isPlaying = true
    await idling
    const samples = []
    for (let n = 0; n < orders; n++) samples.push(await playOne(orderNumber(n), n % 4 < 2))
    await produce(network.seller)
    return samples
  },
})
