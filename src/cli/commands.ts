import type { Part } from '../config'

/** A command's code is `./<name>.ts`, which exports `run` and is loaded only when it is called. */
export interface CommandSpec {
  /** The name and arguments, as commander writes them: `refund <id>`. */
  usage: string
  summary: string
  /** Flags, help and default. */
  options?: [flags: string, help: string, fallback?: string][]
  /** The settings to check before it starts, so that all that is wrong is reported at once. */
  needs?: Part[]
  /** It runs until it is stopped, so a signal is its normal end. */
  service?: true
  /** It makes its own settings, and reads no .env. */
  selfContained?: true
  /** Unless `--env`, `--graphql` or `--rpc` points elsewhere, its settings are those of the running sandbox. */
  prefersSandbox?: true
}

const FILTERS: NonNullable<CommandSpec['options']> = [
  ['--state <states>', 'only these states, separated by commas; `open` is any that is under way'],
  ['--product <name>', 'only orders for this product'],
  ['--held', 'only those that are held'],
  ['--from <date>', 'paid on or after this day or time (UTC)'],
  ['--to <date>', 'paid on or before this day, or before this time'],
  ['--invoices', 'invoices, and no payments to the treasury'],
]

export const COMMANDS: CommandSpec[] = [
  {
    usage: 'sandbox',
    summary: 'run a throwaway seller on two simulated chains',
    options: [
      ['--demo', 'show a sale, a refund and a paid invoice'],
      ['--no-host', 'take invoices only, with no host chain'],
      ['--starknet', 'let invoices be paid on a simulated Starknet too'],
      ['--free-ports', 'take any free ports instead of 4350, 4351, 9944 and 9945'],
      ['--block-time <ms>', 'the time between blocks', '500'],
      ['--json', 'print the addresses as one line of JSON, once ready'],
    ],
    service: true,
    selfContained: true,
  },
  {
    usage: 'init',
    summary: 'write a .env with new keys',
    options: [
      ['--invoices', 'take invoices only, with no host chain, and make a merchant key'],
      ['--store-name <name>', 'with --invoices: what the invoice page calls your shop'],
      ['--seller-chain <name>', 'where buyers pay', 'asset-hub-polkadot'],
      ['--host-chain <name>', 'where orders are delivered', 'subsocial'],
      ['--seller-rpc <urls>', 'nodes of the seller chain (default: the preset’s)'],
      ['--host-rpc <urls>', 'nodes of the host chain (default: the preset’s)'],
      ['--treasury <address>', 'the account that buyers pay (default: a new one)'],
      ['--payout <address>', 'make the payer the treasury, and have it forward its earnings to this account'],
      ['--price-factor <decimal>', 'seller planck for one host planck', '0.01'],
      ['--prot-name <name>', 'the first field of your remarks', 'seller_squid'],
      ['--start-block <height>', 'the first block to index (default: the finalized head)'],
      ['--add-client', 'make a key for a dapp; also works on an existing file'],
      ['--json', 'print the addresses as JSON'],
    ],
    selfContained: true,
  },
  {
    usage: 'doctor',
    summary: 'check the settings against the database and the chains',
    options: [['--json', 'print the findings as JSON']],
    needs: ['settings', 'keys', 'api'],
  },
  { usage: 'run', summary: 'migrate, process and serve', needs: ['settings', 'keys', 'api'], service: true },
  { usage: 'migrate', summary: 'bring the database up to date', needs: ['storage', 'invoices'] },
  {
    usage: 'process',
    summary: 'index payments, and settle orders and invoices',
    needs: ['settings', 'keys'],
    service: true,
  },
  { usage: 'serve', summary: 'serve the APIs and the pages', needs: ['settings', 'api'], service: true },
  {
    usage: 'buy [name]',
    summary: 'buy a name or energy, and follow the order to its end',
    options: [
      ['--energy <amount>', 'buy energy instead, by burning this many planck of the host token'],
      ['--target <address>', 'who gets it (default: the buyer)'],
      ['--token <name>', 'pay in this token, such as USDT (default: the seller chain’s own)'],
      ['--graphql <url>', 'the seller’s API (default: the local sandbox’s)'],
      ['--rpc <url>', 'a node of the seller chain (default: the sandbox’s, or with --graphql SELLER_RPC_URL)'],
      ['--json', 'print the final order as JSON'],
    ],
    needs: ['buyer'],
    prefersSandbox: true,
  },
  {
    usage: 'pay <link> [amount]',
    summary: 'pay an invoice of the sandbox, in whole or in part, from a dev account',
    options: [
      ['--token <name>', 'pay in this token, such as USDT or USDC-STARKNET (default: the invoice’s first)'],
      ['--json', 'print the outcome as JSON'],
    ],
    needs: ['buyer'],
    prefersSandbox: true,
  },
  {
    usage: 'invoice <amount> <currency>',
    summary: 'make an invoice, and print the link to its page',
    options: [
      ['--order-id <id>', 'your own reference, by which `orders` finds it'],
      ['--description <text>', 'what is being bought'],
      ['--minutes <count>', 'the time to pay (default: INVOICE_MINUTES)'],
      ['--methods <ids>', 'the ways to pay, as DOT,USDC-STARKNET (default: all; for over a day, stablecoins)'],
      ['--json', 'print the link, the address and the amounts as JSON'],
    ],
    needs: ['settings'],
  },
  {
    usage: 'orders [search]',
    summary: 'list payments and invoices, or find one by id, opId, order id, name, address or extrinsic hash',
    options: [
      ...FILTERS,
      ['--starknet', 'transfers on Starknet, and nothing else'],
      ['--limit <count>', 'the most to show, newest first', '50'],
      ['--json', 'print JSON'],
    ],
    needs: ['settings'],
  },
  {
    usage: 'refund <id>',
    summary: 'release a held refund or return a payment, named by its payment id or opId; or refund an invoice',
    options: [
      ['--payment', 'the id is a payment id, and not an opId'],
      ['--to <address>', 'pay this account, and not the one that the money came from'],
      ['--excess', 'return only what a delivered order was paid above its price'],
      [
        '--force',
        'do not wait for a rejection on the host chain; the buyer may keep both item and money. Locked money needs it',
      ],
      ['--invoice', 'the id is an invoice’s id, order id or address'],
      ['--amount <amount>', 'for an invoice: make a refund of this many tokens after a sale'],
      ['--token <name>', 'the token of --amount or --repaid (default: the only one that was paid)'],
      ['--decline', 'for an invoice: turn down the refunds that the shop has asked for'],
      ['--ref <ref>', 'approve or decline only this one of them'],
      ['--starknet-to <address>', 'for an invoice: change its refund address on Starknet'],
      ['--repaid <amount>', 'for an invoice: note that you have paid back this much on Starknet, by hand'],
      ['--hash <hash>', 'the transaction of --repaid'],
      ['--yes', 'do not ask first'],
      ['--json', 'print the request as JSON'],
    ],
    needs: ['settings'],
  },
  {
    usage: 'keep <payment>',
    summary: 'count an unclaimed payment as the payer’s own funds, where the payer is the treasury',
    options: [
      ['--yes', 'do not ask first'],
      ['--json', 'print the payment as JSON'],
    ],
    needs: ['settings'],
  },
  {
    usage: 'assign <transfer> <invoice>',
    summary: 'count a Starknet transfer that matched no invoice as a payment of this one',
    options: [
      ['--yes', 'do not ask first'],
      ['--json', 'print the invoice as JSON'],
    ],
    needs: ['settings'],
  },
  {
    usage: 'unassign <transfer>',
    summary: 'take a Starknet transfer from an invoice that it was not meant for',
    options: [
      ['--yes', 'do not ask first'],
      ['--json', 'print the invoice as JSON'],
    ],
    needs: ['settings'],
  },
  {
    usage: 'reconcile',
    summary: 'check the database against both chains, and total the money',
    options: [
      ['--seller-only', 'leave out the host chain, when it is dead or its node is pruned'],
      ['--json', 'print the report as JSON'],
    ],
    needs: ['settings'],
  },
  {
    usage: 'export',
    summary: 'write the finalized payments, or the money of invoices, as CSV or JSON Lines',
    options: [...FILTERS, ['--format <format>', 'csv or jsonl (default: csv)'], ['--json', 'short for --format jsonl']],
    needs: ['settings'],
  },
  {
    usage: 'backup <file>',
    summary: 'write the invoice store to a new file',
    options: [['--json', 'print what was written as JSON']],
    needs: ['storage', 'invoices'],
  },
  {
    usage: 'restore <file>',
    summary: 'bring the invoice store back from a backup, with what was decided since',
    options: [
      ['--keep', 'keep the store’s invoices that the backup lacks'],
      ['--discard', 'lose those invoices, and undo all that was decided after the backup'],
      ['--disable-webhooks', 'turn the backup’s webhooks off, so that no shop hears old events again'],
      ['--json', 'print what was restored as JSON'],
    ],
    needs: ['storage', 'invoices'],
  },
  {
    usage: 'claim',
    summary: 'make this invoice store the payer key’s, in place of any other',
    options: [['--yes', 'do not ask first']],
    needs: ['storage', 'invoices'],
  },
  {
    usage: 'reindex',
    summary: 'empty the index, so that the next start reads the chains again',
    options: [['--yes', 'do not ask first']],
    needs: ['storage'],
  },
  {
    usage: 'recover',
    summary: 'find the money at invoice addresses from a key alone, and move it if told to',
    options: [
      ['--from <date>', 'invoices made on or after this day or time (default: that of SELLER_START_BLOCK)'],
      ['--to <date>', 'made on or before this day, or before this time (default: now)'],
      ['--per-second <count>', 'the highest INVOICES_PER_SECOND of that time (default: the present one)'],
      ['--key-file <file>', 'a file that holds an earlier payer key (default: use SELLER_PAYER_SURI)'],
      ['--move', 'send the money to the treasury, or to PAYOUT_ADDRESS'],
      ['--ignore-store', 'take the store for lost, and so take what it has as open or owed too'],
      ['--yes', 'do not ask before moving'],
      ['--json', 'print what was found as JSON'],
    ],
    needs: ['settings'],
  },
]
