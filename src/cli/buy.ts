import { ApiPromise, Keyring, HttpProvider, WsProvider } from '@polkadot/api'
import type { KeyringPair } from '@polkadot/keyring/types'
import { cryptoWaitReady } from '@polkadot/util-crypto'
import { SANDBOX_NODE } from '../chain/identity'
import {
  checkFunds,
  createSellerClient,
  type Ending,
  type Item,
  type Purchase,
  SellerError,
  type Step,
} from '../client'
import type { Context } from '../service/context'
import { parseAccount } from '../support/account'
import { formatAmount } from '../support/amount'
import { FatalError, messageOf, UsageError } from '../support/errors'
import { isLoopback } from '../support/loopback'
import { printable } from '../support/text'
import { learnExtensions } from '../support/transaction-extensions'

interface Options {
  energy?: string
  target?: string
  token?: string
  graphql?: string
  rpc?: string
  json?: boolean
}

const DEV_KEY = '//Alice'
const CONNECT_MS = 30_000

const STEPS: Record<Step['name'], string> = {
  paid: 'Paid',
  finalized: 'The payment is final',
  validated: 'Checked against the rules',
  delivered: 'Delivered',
  confirmed: 'Receipt written',
  rejected: 'Rejected',
  refunded: 'Refunded',
}

export async function run(context: Context, [name]: string[], options: Options): Promise<number> {
  try {
    return await buy(context, itemOf(name, options), options)
  } catch (error) {
    throw error instanceof SellerError ? new FatalError(error.message) : error
  }
}

async function buy(context: Context, item: Item, options: Options): Promise<number> {
  const { config, log, print, signal } = context
  const say = (line: string): void => (options.json ? log.info(line) : print(printable(line)))
  const buyer = config.buyer()
  const graphql = urlOf('--graphql', options.graphql ?? buyer.graphqlUrl, /^https?:$/)
  const rpc = urlOf('--rpc', options.rpc ?? buyer.rpcUrl ?? missingNode(options), /^(ws|http)s?:$/)
  const target = options.target?.trim()
  if (target !== undefined && !parseAccount(target)) {
    throw new UsageError('--target must be an SS58 address, or 32 bytes in hex.')
  }

  const needsKey = new UsageError(`Set BUYER_SURI to the key that pays. ${DEV_KEY} is used on the local sandbox alone.`)
  if (!buyer.suri && !(isLoopback(graphql) && isLoopback(rpc))) throw needsKey
  const key = await keyOf(buyer.suri ?? DEV_KEY)
  const api = await connect(rpc, context)
  // To learn how the payment went, polkadot.js has to decode its block.
  learnExtensions(api.registry)
  // A port on this machine may well lead to a real chain.
  const inSandbox = (await api.rpc.system.name()).toString() === SANDBOX_NODE
  if (!buyer.suri && !inSandbox) throw needsKey

  const seller = createSellerClient({ url: graphql.href })
  const unpaid = (error: unknown): never => {
    throw error instanceof SellerError ? new FatalError(`${error.message} Nothing was paid.`) : error
  }
  const purchase = await seller
    .purchase(api, { ...item, target: target ?? key.address, token: options.token })
    .then((built) => checkFunds(api, built, key.address))
    .catch(unpaid)
  const { sellerToken, sellerChain, domainHostChain } = await seller.config()
  const token = purchase.asset ?? sellerToken
  const shown = (amount: bigint): string => `${formatAmount(amount, token.decimal ?? 0)} ${token.name}`
  const price = shown(purchase.amount)
  if (inSandbox) say('This is the sandbox, and its money is not real.')
  say(`Paying ${price} for ${item.domain ?? `${item.energy} planck of energy`}. The order is ${purchase.opId}.`)
  if (purchase.fee.token === purchase.asset) say(`The fee is about ${shown(purchase.fee.amount)}.`)

  await purchase.tx.signAsync(key, { nonce: -1 })
  const chains = { seller: sellerChain, host: domainHostChain }
  let hold: string | null = null
  const following = seller.follow(
    { opId: purchase.opId, extrinsicHash: purchase.tx.hash.toHex() },
    {
      signal,
      onStep: ({ name, chain, block }) =>
        say(`  ${STEPS[name]}${block === null ? '' : ` (${chains[chain]} #${block})`}`),
      onChange({ holdReason }) {
        if (holdReason && holdReason !== hold) say(`  Waiting: ${holdReason}`)
        hold = holdReason
      },
    },
  )
  const ending = await Promise.race([following, failureToPay(api, purchase, say)])

  say(describe(ending))
  if (options.json) print(toJson('order' in ending ? ending.order : { id: purchase.opId, ...ending }))
  return ending.outcome === 'delivered' ? 0 : 1
}

function itemOf(domain: string | undefined, { energy }: Options): Item {
  if (domain !== undefined && energy === undefined) return { domain: domain.trim() }
  if (domain !== undefined || energy === undefined) throw new UsageError('Give either a name or --energy AMOUNT.')
  if (!/^\d+$/.test(energy.trim())) throw new UsageError('--energy must be a whole number of the host token’s planck.')
  return { energy: BigInt(energy) }
}

function missingNode({ graphql }: Options): never {
  throw new UsageError(
    graphql
      ? 'With --graphql, pass --rpc too, or set SELLER_RPC_URL.'
      : 'No sandbox is running. Start `seller-squid sandbox`, or pass --graphql and --rpc.',
  )
}

function urlOf(flag: string, text: string, protocols: RegExp): URL {
  if (!URL.canParse(text) || !protocols.test(new URL(text).protocol))
    throw new UsageError(`${flag} is not a usable URL.`)
  return new URL(text)
}

async function keyOf(suri: string): Promise<KeyringPair> {
  await cryptoWaitReady()
  try {
    return new Keyring({ type: 'sr25519' }).createFromUri(suri)
  } catch {
    throw new UsageError('BUYER_SURI must be a mnemonic or a seed in hex, with or without a derivation path.')
  }
}

async function connect(url: URL, { shutdown }: Context): Promise<ApiPromise> {
  const provider = url.protocol.startsWith('ws') ? new WsProvider(url.href) : new HttpProvider(url.href)
  shutdown.add(() => provider.disconnect())
  const silence = new Promise<never>((_, reject) => setTimeout(reject, CONNECT_MS).unref())
  try {
    return await Promise.race([ApiPromise.create({ provider, noInitWarn: true, throwOnConnect: true }), silence])
  } catch {
    throw new FatalError(
      `Cannot reach the seller chain at ${url.host}. Check --rpc, or start \`seller-squid sandbox\`.`,
    )
  }
}

/** Sends the payment. Rejects if it is known to have failed, and otherwise never settles: the seller tells the rest. */
function failureToPay(api: ApiPromise, { tx }: Purchase, say: (line: string) => void): Promise<never> {
  return new Promise((_, reject) => {
    const fail = (why: string): void => reject(new FatalError(`The payment failed, and nothing was bought: ${why}`))
    const sending = !api.hasSubscriptions
      ? tx.send()
      : tx.send(({ status, dispatchError: error }) => {
          if (status.isInvalid || status.isUsurped) fail(`the transaction is ${status.type.toLowerCase()}.`)
          if (!error) return
          const reason = error.isModule
            ? api.registry.findMetaError(error.asModule).name
            : error.isToken
              ? error.asToken.type
              : error.type
          fail(`the chain says ${reason}. Check the buyer’s balance.`)
        })
    sending.catch((error: Error & { code?: number }) => {
      // Only the node's own refusal proves that it did not take the payment.
      if (error.code !== undefined && error.code >= 1000) fail(messageOf(error))
      else say('  The node did not say whether it took the payment. Watching for the order.')
    })
  })
}

function describe(ending: Ending): string {
  switch (ending.outcome) {
    case 'delivered':
      return `Successful: ${ending.order.domain ?? 'the energy'} now belongs to ${ending.order.target}.`
    case 'refunded':
      return `Failed, and refunded in full. ${ending.order.error?.reason ?? ''}`
    case 'held':
      return `The order is held (${ending.order.holdReason}). Ask the seller’s operator about order ${ending.order.id}.`
    case 'unclaimed':
      return `The payment started no order (${ending.payment.reason}). Ask the operator to return ${ending.payment.id}.`
    case 'unseen':
      return 'The seller has not seen the payment. It may still arrive, so check the account before paying again.'
  }
}

function toJson(value: object): string {
  return printable(JSON.stringify(value, (_key, each) => (typeof each === 'bigint' ? String(each) : each)))
}
