import type { MetadataEditor } from './editor'

const FORCE_BATCH = ['force_batch', 'BatchCompletedWithErrors', 'ItemFailed']
const OLD_BALANCE_ERRORS = [
  'VestingBalance',
  'LiquidityRestrictions',
  'InsufficientBalance',
  'ExistentialDeposit',
  'KeepAlive',
  'ExistingVestingSchedule',
  'DeadAccount',
  'TooManyReserves',
]

export function removeForceBatch(editor: MetadataEditor): void {
  for (const section of ['calls', 'events'] as const) {
    editor.keepVariants(editor.section('Utility', section), (name) => !FORCE_BATCH.includes(name))
  }
}

export function addSudo(editor: MetadataEditor): void {
  const account = editor.named('AccountId32')
  const address = editor.named('MultiAddress')
  const call = editor.named('RuntimeCall')
  const result = editor.item('events', 'Proxy.ProxyExecuted').fields[0]!.type
  editor.addPallet({
    name: 'Sudo',
    // Asset Hub's last indices are taken.
    index: [255, 253].find((free) => editor.metadata.pallets.every(({ index }) => index !== free))!,
    calls: {
      sudo: [0, { call }],
      sudo_unchecked_weight: [1, { call, weight: editor.named('Weight') }],
      set_key: [2, { new: address }],
      sudo_as: [3, { who: address, call }],
    },
    events: {
      Sudid: { sudo_result: result },
      KeyChanged: { old_sudoer: editor.option(account) },
      SudoAsDone: { sudo_result: result },
    },
    errors: ['RequireSudo'],
    storage: { Key: { value: account } },
  })
}

export function replaceVariants(editor: MetadataEditor, id: number, names: string[]): void {
  editor.variants(id).splice(0, Infinity, ...names.map((name, index) => editor.variant(name, index, [])))
}

/** The Balances pallet before it moved to the `fungible` traits. */
export function useOldBalances(editor: MetadataEditor): void {
  editor.item('calls', 'Balances.transfer_allow_death').name = 'transfer'
  editor.keepVariants(editor.section('Balances', 'calls'), (name) => name.includes('transfer'))
  replaceVariants(editor, editor.section('Balances', 'errors'), OLD_BALANCE_ERRORS)
  const balance = editor.primitive('U128')
  const fields = editor.fields({ free: balance, reserved: balance, misc_frozen: balance, fee_frozen: balance })
  editor.type(editor.named('AccountData')).def = { __kind: 'Composite', value: { fields } }
}
