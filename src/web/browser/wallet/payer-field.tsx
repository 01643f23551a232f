import type { JSX } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { shorten, titleCase } from '../format'
import { site } from '../site'
import { usePolled } from '../use-polled'
import { connectWallet, type Payer, walletNames } from './wallets'

export function PayerField({ payer, onChange }: { payer?: Payer; onChange(payer: Payer): void }): JSX.Element {
  const { value: wallets = walletNames() } = usePolled('wallets', async () => walletNames(), { everyMs: 500 })
  const [connected, setConnected] = useState<Record<string, Payer[]>>({})
  const [note, setNote] = useState<{ text: string; failed?: boolean }>()
  const accounts = [...Object.values(connected).flat(), ...(site.devAccount ? [site.devAccount] : [])]

  // The button that had the focus is gone once its wallet is connected.
  useEffect(() => {
    if (Object.keys(connected).length > 0) document.getElementById('payer')?.focus()
  }, [connected])

  async function connect(wallet: string): Promise<void> {
    const name = titleCase(wallet)
    setNote({ text: `Allow this site in ${name}…` })
    const found = await connectWallet(wallet).catch(() => undefined)
    if (!found)
      return setNote({ text: `${name} did not allow this site. Allow it there, and try again.`, failed: true })
    if (!found[0]) return setNote({ text: `${name} shares no Polkadot account with this site.`, failed: true })
    setNote(undefined)
    setConnected((before) => ({ ...before, [wallet]: found }))
    onChange(found[0])
  }

  const unconnected = wallets.filter((wallet) => !connected[wallet])
  const standing =
    payer && 'suri' in payer
      ? 'A built-in account with test funds.'
      : wallets.length === 0 && 'No wallet was found. Add a Polkadot wallet to this browser, or open this page in one.'
  return (
    <div class="field" role="group" aria-labelledby="payer-label">
      <label id="payer-label" for="payer">
        Pay with
      </label>
      {payer && (
        <select
          id="payer"
          value={accounts.indexOf(payer)}
          onChange={({ currentTarget }) => onChange(accounts[Number(currentTarget.value)]!)}
        >
          {accounts.map(({ name, address }, index) => (
            <option value={index}>{`${name} · ${shorten(address)}`}</option>
          ))}
        </select>
      )}
      {unconnected.length > 0 && (
        <div class="buttons" id="wallets">
          {unconnected.map((wallet) => (
            <button type="button" key={wallet} onClick={() => void connect(wallet)}>
              Connect {titleCase(wallet)}
            </button>
          ))}
        </div>
      )}
      <p class={note?.failed ? 'hint bad' : 'hint'} role="status">
        {note?.text ?? standing}
      </p>
    </div>
  )
}
