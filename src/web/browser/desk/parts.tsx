import type { ComponentChildren, JSX } from 'preact'
import { Notice } from '../parts/basics'
import { go, type Place } from './place'

export function Link(props: { to: Place; current?: boolean; children: ComponentChildren }): JSX.Element {
  function follow(event: Event): void {
    event.preventDefault()
    go(props.to)
  }
  return (
    <a href="" aria-current={props.current ? 'page' : undefined} onClick={follow}>
      {props.children}
    </a>
  )
}

export function Failure({ title, message }: { title: string; message?: string }): JSX.Element | null {
  return message ? (
    <Notice tone="bad" title={title}>
      {message}
    </Notice>
  ) : null
}

/** Hands a form's fields to `handle`, and never to a URL. */
export const submitted =
  (handle: (fields: Record<string, string>) => void) =>
  (event: JSX.TargetedSubmitEvent<HTMLFormElement>): void => {
    event.preventDefault()
    const fields = [...new FormData(event.currentTarget)].map(([name, value]) => [name, String(value).trim()])
    handle(Object.fromEntries(fields))
  }

type InputProps = JSX.IntrinsicElements['input'] & { name: string; label: string; hint?: string }

export function Field({ label, hint, ...input }: InputProps): JSX.Element {
  return (
    <div class="field">
      <label for={input.name}>
        {label} {hint && <small>{hint}</small>}
      </label>
      <input id={input.name} autocomplete="off" {...input} />
    </div>
  )
}
