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

type Listing = Place & { view: 'invoices' | 'starknet' }

export function Search({ label, place: { view, text = '' } }: { label: string; place: Listing }): JSX.Element {
  return (
    <form class="card" role="search" onSubmit={submitted(({ text }) => go({ view, text }))}>
      <label for="text">{label}</label>
      <div class="joined">
        <input
          key={text}
          id="text"
          name="text"
          type="search"
          defaultValue={text}
          autocomplete="off"
          spellcheck={false}
        />
        <button class="primary">Search</button>
      </div>
    </form>
  )
}

/** `next` is the `skip` of the next page, if there is one. */
export function Pager({ place, next }: { place: Listing; next: number | undefined }): JSX.Element | null {
  return place.skip || next ? (
    <p class="pager">
      {!!place.skip && <Link to={{ ...place, skip: 0 }}>Newest</Link>}
      {next && <Link to={{ ...place, skip: next }}>Older</Link>}
    </p>
  ) : null
}

/** What the operator is told to do, with its commands set apart. */
export function Advice({ text }: { text: string }): JSX.Element {
  return <>{text.split('`').map((part, index) => (index % 2 ? <code>{part}</code> : part))}</>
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
