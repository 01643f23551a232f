import type { JSX } from 'preact'
import type { Overview } from '../../shared'
import { Notice } from '../parts/basics'

interface Props {
  problems: Overview['problems']
  /** Whether the last try to read the status failed. */
  stale: boolean
  /** What is said while there is no problem. */
  upText: string
  /** What stands above the problems. */
  downTitle: string
}

export function HealthNotice({ problems, stale, upText, downTitle }: Props): JSX.Element {
  if (stale) {
    return (
      <Notice tone="warn" title="Unknown">
        The status cannot be read just now. The figures below are the last that were.
      </Notice>
    )
  }
  return problems.length === 0 ? (
    <Notice tone="good" title="Operational">
      {upText}
    </Notice>
  ) : (
    <Notice tone="warn" title={downTitle}>
      {problems.map(({ message }) => message).join(' ')}
    </Notice>
  )
}
