import type { JSX } from 'preact'
import { Notice } from '../parts/basics'
import type { Attempt } from './attempt'
import type { Phase } from './pay'
import type { Payment } from './use-payment'

const PHASES: Record<Phase, string> = { checking: 'Checking…', signing: 'Confirm in your wallet', sending: 'Sending…' }

export function FailureNotice({ failure }: Pick<Payment<Attempt>, 'failure'>): JSX.Element | null {
  return failure ? (
    <Notice tone={failure.tone} title={failure.title}>
      {failure.text}
    </Notice>
  ) : null
}

interface Props {
  payment: Payment<Attempt> & { cancel(): void }
  label: string
  closed?: boolean
  onPress(): void
}

/** The button, which also says how far the payment is, under how the last try ended. */
export function PayButton({ payment: { phase, failure, cancel }, label, closed, onPress }: Props): JSX.Element {
  const disabled = !!closed || !!phase
  return (
    <>
      <FailureNotice failure={failure} />
      <button type="button" class="primary" aria-disabled={disabled} onClick={() => disabled || onPress()}>
        {phase && <span class="spinner" />}
        <span aria-live="polite">{phase ? PHASES[phase] : label}</span>
      </button>
      {phase === 'signing' && (
        <button type="button" onClick={cancel}>
          Cancel
        </button>
      )}
    </>
  )
}
