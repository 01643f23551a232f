import { randomBytes } from 'node:crypto'
import { resolve } from 'node:path'
import { isSameDatabase, readDatabase, readDatabaseUrl } from './database'
import type { Reader } from './reader'
import type { DbConnection, InvoiceSettings, StarknetNodes, StarknetSettings } from './settings'

/** In the form of BTCPay Server's own keys, which every shop plugin takes. */
export const newMerchantKey = (): string => randomBytes(20).toString('hex')

/** Undefined when there is no merchant key. The other settings of invoices are then not looked at. */
export function readInvoices(read: Reader): InvoiceSettings | undefined {
  if (!read.has('MERCHANT_KEYS')) return undefined
  const backupDir = read.get('BACKUP_DIR')
  return {
    db: storeDatabase(read),
    backupDir: backupDir === 'off' ? undefined : resolve(backupDir),
    merchantKeys: read.get('MERCHANT_KEYS') ?? [],
    storeName: read.get('STORE_NAME'),
    minutes: read.get('INVOICE_MINUTES'),
    tolerance: read.get('INVOICE_TOLERANCE'),
    perSecond: read.get('INVOICES_PER_SECOND'),
    rates: { fixed: read.get('RATES') ?? [], url: read.get('RATES_URL'), spread: read.get('RATES_SPREAD') },
    starknet: readStarknet(read),
    starknetNodes: read.has('STARKNET_RPC_URL') && !read.has('STARKNET_ADDRESS') ? readStarknetNodes(read) : undefined,
  }
}

function readStarknetNodes(read: Reader): StarknetNodes {
  const gatewayUrl = read.get('STARKNET_GATEWAY_URL')
  return {
    rpcUrls: read.require('STARKNET_RPC_URL', 'Give a node of Starknet, with version 0.9 or 0.10 of its JSON-RPC.'),
    gatewayUrl: gatewayUrl === 'off' ? undefined : gatewayUrl,
    gatewayKey: read.get('SQD_API_KEY'),
  }
}

/** Undefined when there is no address. */
function readStarknet(read: Reader): StarknetSettings | undefined {
  if (!read.has('STARKNET_ADDRESS')) return undefined
  const address = read.require('STARKNET_ADDRESS', '')
  const tokens = read.require('STARKNET_TOKENS', 'Give SYMBOL:CONTRACT:DECIMALS for each token that you take there.')
  if (tokens?.some(({ contract }) => contract === address)) {
    read.reject('STARKNET_ADDRESS', 'is a token’s contract. Give your own account.')
  }
  return {
    address,
    ...readStarknetNodes(read),
    startBlock: read.require('STARKNET_START_BLOCK', 'Give the number of Starknet’s latest block.'),
    tokens,
    finality: read.get('STARKNET_FINALITY'),
  }
}

/** A re-index empties the index's database, and no chain can give invoices back. */
function storeDatabase(read: Reader): DbConnection | undefined {
  const [index, store] = [readDatabase(read), readDatabaseUrl(read, 'INVOICES_DB')]
  if (!index) return store
  read.require('INVOICES_DB', 'Give the postgres:// URL of a second database, which a re-index leaves alone.')
  if (store && isSameDatabase(index, store)) {
    read.reject('INVOICES_DB', 'is the database of the index, which a re-index empties. Create another for invoices.')
  }
  return store
}
