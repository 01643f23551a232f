import { useEffect, useRef, useState } from 'preact/hooks'
import { useTask } from '../use-polled'
import type { Tone } from '../words'
import type { Attempt } from './attempt'
import { type Bill, Cancelled, fateOf, pay, type Payee, type Phase } from './pay'

export interface Payment<A extends Attempt> {
  /** Set from the press of Pay until the payment has been sent. */
  phase?: Phase
  /** A payment that has been sent, from this page or an earlier one, and whose fate is not known. */
  attempt?: A
  /** How the last try ended. */
  failure?: { tone: Tone; title: string; text: string }
}

const CANCELLED: Payment<never> = {
  failure: { tone: 'plain', title: 'Signature cancelled', text: 'Nothing was paid. You can try again.' },
}

const LOST: Payment<never> = {
  failure: {
    tone: 'bad',
    title: 'The payment did not go through',
    text: 'It failed on the chain or expired, so the price was not taken. A network fee may have been.',
  },
}

export interface Paying<A extends Attempt> extends Payment<A> {
  start(bill: Bill<A>): void
  cancel(): void
  abandon(): void
}

/** `leave` takes the buyer elsewhere once a payment has arrived. Without it, the page is free for another. */
export function usePayment<A extends Attempt>(payee: Payee<A>, leave?: (attempt: A) => void): Paying<A> {
  const { attempts } = payee
  const [state, setState] = useState<Payment<A>>(() => ({ attempt: attempts.stored() }))
  // A ref, since a second click can come before the first has been rendered.
  const running = useRef<AbortController>()
  const { attempt } = state

  useEffect(() => {
    const adopt = (): void => {
      const fromAnotherTab = attempts.stored()
      if (!fromAnotherTab) return
      running.current?.abort()
      setState({ attempt: fromAnotherTab })
    }
    addEventListener('storage', adopt)
    return () => removeEventListener('storage', adopt)
  }, [])

  function end(next: Payment<A>): void {
    running.current?.abort()
    running.current = undefined
    setState(next)
  }

  useTask(attempt?.hash ?? '', async (signal) => {
    if (!attempt) return
    const fate = await fateOf(attempt, payee, signal)
    attempts.forget(attempt)
    if (fate === 'lost') end(LOST)
    else if (leave) leave(attempt)
    else end({})
  })

  return {
    ...state,
    start(bill) {
      if (running.current) return
      const { signal } = (running.current = new AbortController())
      pay(bill, payee, (phase) => setState({ phase }), signal).then(
        (sent) => setState({ attempt: sent }),
        (error: Error) => {
          if (signal.aborted) return
          const text = error?.message ?? String(error)
          end(error instanceof Cancelled ? CANCELLED : { failure: { tone: 'bad', title: 'Nothing was paid', text } })
        },
      )
    },
    cancel: () => end(CANCELLED),
    abandon() {
      if (attempt) attempts.forget(attempt)
      end({})
    },
  }
}
