import type { ComponentChildren, JSX } from 'preact'
import { printable } from '../../../support/text'
import { formatTime } from '../format'
import type { Standing, Tone } from '../words'

interface Parent {
  children?: ComponentChildren
}

export function Notice({ tone, title, children }: Parent & { tone: Tone; title: string }): JSX.Element {
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      <strong>{title}</strong>
      <p>{children}</p>
    </div>
  )
}

export function Loading({ children = 'Loading…' }: Parent): JSX.Element {
  return (
    <p class="empty" role="status">
      <span class="spinner" /> {children}
    </p>
  )
}

export function Empty({ children }: Parent): JSX.Element {
  return <p class="empty">{children}</p>
}

/** What stands in for something that has not loaded. */
export function Pending({ error }: { error?: Error }): JSX.Element {
  return error ? <Empty>This cannot be loaded just now. Trying again…</Empty> : <Loading />
}

export function Badge({ tone, label }: Pick<Standing, 'tone' | 'label'>): JSX.Element {
  return <span class={`badge ${tone}`}>{label}</span>
}

/** A row of a `<dl class="facts">`. */
export function Fact({ name, children }: Parent & { name: string }): JSX.Element {
  return (
    <div>
      <dt>{name}</dt>
      <dd>{children}</dd>
    </div>
  )
}

/** A stranger's text, with the characters that would hide or reorder it spelled out. */
export function Verbatim({ text }: { text: string }): JSX.Element {
  return <code>{printable(text)}</code>
}

/** `at` is in ISO 8601, or epoch milliseconds. */
export function Time({ at }: { at: string | number }): JSX.Element {
  const iso = new Date(at).toISOString()
  return <time dateTime={iso}>{formatTime(iso)}</time>
}

/** Radio buttons that look like tabs. */
export function Choice<Value extends string>(props: {
  label: string
  options: Record<Value, string>
  value: Value | undefined
  onChange(value: Value): void
}): JSX.Element {
  return (
    <div class="choice" role="radiogroup" aria-label={props.label}>
      {(Object.keys(props.options) as Value[]).map((value) => (
        <label>
          <input
            type="radio"
            name={props.label}
            checked={value === props.value}
            onChange={() => props.onChange(value)}
          />
          {props.options[value]}
        </label>
      ))}
    </div>
  )
}
