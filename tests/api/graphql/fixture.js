const { randomBytes } = require('node:crypto')
const { once } = require('node:events')
const { createServer } = require('node:net')
const { join } = require('node:path')
const { stringToU8a, u8aToHex } = require('@polkadot/util')
const { encodeAddress, mnemonicGenerate, mnemonicToMiniSecret } = require('@polkadot/util-crypto')
const { naclBoxPairFromSecret, naclSeal } = require('@subsocial/utils')
const { createClient } = require('graphql-ws')
const WebSocket = require('ws')
const { startApi } = require('../../../lib/api/graphql')
const { writeHeartbeat } = require('../../../lib/db/heartbeat')
const model = require('../../../lib/model')
const { silentLog } = require('../../../lib/support/log')
const { tempFolder } = require('../../support/folders')
const { testSettings } = require('../../support/settings')

const randomAccount = () => u8aToHex(randomBytes(32))
const onHost = (account) => encodeAddress(account, 28)

function boxKeys() {
  const mnemonic = mnemonicGenerate()
  const { publicKey, secretKey } = naclBoxPairFromSecret(mnemonicToMiniSecret(mnemonic))
  return { mnemonic, publicKey, secretKey, id: u8aToHex(publicKey) }
}

/** The token manager, two listed clients, and one that is not listed. */
const keys = { manager: boxKeys(), dapp: boxKeys(), rival: boxKeys(), stranger: boxKeys() }

const CLASSIC_NONCE = Uint8Array.from({ length: 24 }, (_, i) => (i === 0 ? 111 : 0))

/** Headers made as existing dapps make them, with nothing of ours. */
function headersOf(client, { time, classic = false, to = keys.manager }) {
  const nonce = classic ? CLASSIC_NONCE : Uint8Array.from(randomBytes(24))
  const { sealed } = naclSeal(Uint8Array.from(stringToU8a(String(time))), client.secretKey, to.publicKey, nonce)
  const token = classic ? sealed : Buffer.concat([nonce, sealed])
  return { 'Client-Id': encodeAddress(client.id), Authorization: `Bearer ${u8aToHex(token)}` }
}

/** A clock that moves only when told, so that no token or reservation expires on a slow machine. */
function manualClock() {
  let now = Date.now()
  return { now: () => now, advance: (ms) => void (now += ms) }
}

/** Says that the processor is alive, for as long as any test runs. */
function beat(db, problems = []) {
  return writeHeartbeat(db, { at: Date.now() + 365 * 86_400_000, problems })
}

/** A server that hangs up on everyone. */
async function deadServer() {
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1')
  await once(server.unref(), 'listening')
  return { address: `127.0.0.1:${server.address().port}`, close: () => server.close() }
}

/** The API on a free port. Unless `settings` say otherwise, its host node is down. */
async function startTestApi({ db, settings, apiSettings, clock = manualClock(), ...options }) {
  const deadHost = await deadServer()
  const api = await startApi({
    db,
    clock,
    log: silentLog,
    settings: testSettings({ host: { rpcUrls: [`ws://${deadHost.address}`] }, ...settings }),
    apiSettings: {
      tokenManagerMnemonic: keys.manager.mnemonic,
      clients: [keys.dapp.id, keys.rival.id],
      tokenTtlMs: 10_000,
      classicTokens: true,
      pendingOrderTtlMs: 7 * 60_000,
      pendingOrdersDb: join(tempFolder(), 'pending.sqlite'),
      ...apiSettings,
    },
    ...options,
  })
  const sockets = []
  const headers = (client = keys.dapp, how) => headersOf(client, { time: clock.now(), ...how })

  async function post(body, extra) {
    const response = await fetch(api.url, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json', ...extra },
      body: typeof body === 'string' ? body : JSON.stringify(body),
    })
    return { ...(await response.json()), status: response.status }
  }

  return {
    url: api.url,
    clock,
    headers,
    post,
    /** The whole answer. */
    ask: (query, variables, extra) => post({ query, variables }, extra),
    mutate: (query, variables, client) => post({ query, variables }, headers(client)),
    /** The data of an answer that must have no error. */
    async data(query, variables) {
      const { data, errors } = await post({ query, variables })
      if (errors) throw new Error(JSON.stringify(errors))
      return data
    },
    /** A WebSocket. `open` collects an operation's results, and its refusal as a last one. */
    socket(connectionParams) {
      const url = api.url.replace('http', 'ws')
      const client = createClient({ url, webSocketImpl: WebSocket, connectionParams, retryAttempts: 0 })
      sockets.push(client)
      return {
        open(query, variables) {
          const results = []
          const error = (errors) => results.push({ errors })
          const end = client.subscribe(
            { query, variables },
            { next: (each) => results.push(each), error, complete() {} },
          )
          return { results, end }
        },
      }
    },
    async stop() {
      await api.stop()
      deadHost.close()
      await Promise.allSettled(sockets.map((client) => client.dispose()))
    },
  }
}

const codeOf = (answer) => answer.errors?.[0].extensions.code

let payments = 0

/** Stores a transfer to the treasury and its row in the ledger, as the indexer would. */
async function storePayment(
  db,
  { payer = randomAccount(), time = Date.now(), extrinsicHash = randomAccount(), ...fields },
) {
  const id = `${String(++payments).padStart(10, '0')}-abcde-000001`
  const [from, to] = [payer, testSettings({ dataDir: '.' }).seller.treasury].map((each) => ({ id: onHost(each) }))
  await db.manager.upsert(model.Account, [from, to], ['id'])
  const transfer = { id, blockHash: '0x01', extrinsicHash, eventIndex: 1, amount: 100n, token: 'DOT', from, to }
  await db.manager.insert(model.Transfer, transfer)
  await db.manager.insert(model.Payment, { id, transfer, blockHeight: payments, paidAt: new Date(time), ...fields })
  return { id }
}

/** Stores an order for `domain` or `energy`. */
async function storeOrder(db, { opId = `op-${randomBytes(6).toString('hex')}`, domain, energy, ...rest }) {
  const { target = randomAccount(), status = 'Processing', time = Date.now(), payer, extrinsicHash } = rest
  const product = domain ? 'domain' : 'energy'
  const payment = await storePayment(db, { payer, time, extrinsicHash, opId, product, state: 'Received' })
  await db.manager.upsert(model.Account, { id: onHost(target) }, ['id'])
  if (domain) await db.manager.upsert(model.Domain, { id: domain }, ['id'])
  const content = { opId, target, domainName: domain, energyAmount: String(energy), token: 'DOT' }
  const json = {
    protName: 'social_t_0',
    version: '0.1',
    destination: '1',
    action: domain ? 'DMN_REG' : 'NRG_GEN',
    content,
  }
  await db.manager.insert(domain ? model.DomainRegistrationOrder : model.EnergyOrder, {
    id: opId,
    status,
    refundStatus: 'None',
    target: { id: onHost(target) },
    token: 'DOT',
    payment,
    purchaseTx: payment,
    createdAtBlock: payments,
    createdAtTime: new Date(time),
    updatedAtBlock: payments,
    updatedAtTime: new Date(time),
    blockHashSellerChain: '0x01',
    purchaseRmrk: new (domain ? model.DmnRegRemark : model.NrgRemark)(undefined, json),
    ...(domain ? { domain: { id: domain } } : { energyAmount: energy }),
  })
  return opId
}

async function storeUnclaimed(db, { reason, remark, extrinsicHash }) {
  const payment = await storePayment(db, { extrinsicHash, state: 'Unclaimed' })
  const row = { ...payment, transfer: payment, payment, reason, remark, refundStatus: 'None' }
  await db.manager.insert(model.UnclaimedPayment, row)
  return payment.id
}

const updateOrder = (db, opId, fields) => db.manager.update(model.DomainRegistrationOrder, opId, fields)

function expectRefusal(answer, code, message) {
  expect(answer.errors).toEqual([expect.objectContaining({ message: expect.stringMatching(message) })])
  expect(answer.errors[0].extensions.code).toBe(code)
  expect(JSON.stringify(answer)).not.toMatch(/stacktrace|node_modules|SELECT|127\.0\.0\.1/)
}

module.exports = {
  beat,
  CLASSIC_NONCE,
  codeOf,
  expectRefusal,
  deadServer,
  keys,
  manualClock,
  onHost,
  randomAccount,
  startTestApi,
  storeOrder,
  storeUnclaimed,
  updateOrder,
}
