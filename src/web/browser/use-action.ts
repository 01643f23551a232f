import { useRef, useState } from 'preact/hooks'

export interface Action {
  busy: boolean
  /** Why the last run failed. */
  error?: string
  /** Does nothing while an earlier run is under way. */
  run(work: () => Promise<unknown>): void
}

/** The state of a form or button that asks the server for something. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ busy: false })
  // A ref, since a second click can come before the first has been rendered.
  const running = useRef(false)
  return {
    ...state,
    run(work) {
      if (running.current) return
      running.current = true
      setState({ busy: true })
      void work()
        .then(
          () => setState({ busy: false }),
          (error: Error) => setState({ busy: false, error: error.message }),
        )
        .finally(() => (running.current = false))
    },
  }
}
