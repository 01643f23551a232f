import type { ComponentChildren, JSX } from 'preact'
import { Loading } from '../parts/basics'
import type { Attempt } from './attempt'

const LONG_WAIT_MS = 3 * 60_000

interface Props {
  attempt: Attempt
  heading: 'h1' | 'h2'
  onAbandon(): void
  /** What happens next. */
  children?: ComponentChildren
}

/** Takes the form's place while a payment's fate is not known. */
export function UnderWay({ attempt, heading: Heading, onAbandon, children }: Props): JSX.Element {
  return (
    <section class="card under-way">
      <Heading>Your payment is on its way</Heading>
      <p class="lead">{attempt.summary}</p>
      <Loading>Waiting for it to be in a block…</Loading>
      <p class="hint">There is no need to pay again, and it is safe to reload. {children}</p>
      {Date.now() - attempt.signedAt > LONG_WAIT_MS && (
        <>
          <p class="hint warn">This is taking unusually long. If you stop waiting, the payment may still go through.</p>
          <button type="button" onClick={onAbandon}>
            Stop waiting
          </button>
        </>
      )}
    </section>
  )
}
