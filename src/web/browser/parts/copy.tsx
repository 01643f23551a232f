import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import { sleep, useTask } from '../use-polled'

const SAID_MS = 2000

/** A page that is served over plain HTTP has no `navigator.clipboard`, and a wallet's own browser may refuse it. */
function copyByEvent(text: string): boolean {
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/plain', text)
    event.preventDefault()
  }
  addEventListener('copy', fill)
  const copied = document.execCommand('copy')
  removeEventListener('copy', fill)
  return copied
}

async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text)
    return true
  } catch {
    return copyByEvent(text)
  }
}

/** `what` tells a screen reader which of the page's buttons this is. */
export function CopyButton({ text, what }: { text: string; what: string }): JSX.Element {
  const [said, setSaid] = useState('')
  useTask(said, async (signal) => {
    await sleep(SAID_MS, signal)
    if (!signal.aborted) setSaid('')
  })
  return (
    <button type="button" class="copy" onClick={() => void copy(text).then((ok) => setSaid(ok ? 'Copied' : 'Failed'))}>
      <span aria-live="polite">{said || 'Copy'}</span>
      <span class="unseen"> {what}</span>
    </button>
  )
}
