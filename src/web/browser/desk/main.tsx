// The merchant's desk.
import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import { mount } from '../mount'
import { Masthead } from '../parts/masthead'
import { site } from '../site'
import { useAction } from '../use-action'
import { InvoiceView } from './detail'
import { Invoices } from './list'
import { NewInvoice } from './new'
import { Failure, Field, Link, submitted } from './parts'
import { type Place, usePlace } from './place'
import { type Session, SessionContext, signIn } from './session'
import { StarknetTransfers } from './starknet'
import { TakingsView } from './takings'
import { Webhooks } from './webhooks'

const LINKS = [
  ['invoices', 'Invoices'],
  ['new', 'New'],
  ['starknet', 'Starknet'],
  ['takings', 'Takings'],
  ['webhooks', 'Webhooks'],
] as const

function SignIn({ onChange }: { onChange(session?: Session): void }): JSX.Element {
  const { busy, error, run } = useAction()
  const open = ({ key = '' }: Record<string, string>): void => run(() => signIn(key, () => onChange()).then(onChange))
  return (
    <>
      <h1>Merchant’s desk</h1>
      <p class="lead">Find and make invoices, and see what you have taken.</p>
      <form class="card narrow" method="post" onSubmit={submitted(open)}>
        <Field name="key" label="Merchant key" type="password" autocomplete="current-password" required />
        <p class="hint">One of MERCHANT_KEYS. This page forgets it when it is closed or reloaded.</p>
        <Failure title="Not signed in" message={error} />
        <button class="primary" aria-disabled={busy}>
          {busy && <span class="spinner" />}Sign in
        </button>
      </form>
    </>
  )
}

function View({ place }: { place: Place }): JSX.Element {
  switch (place.view) {
    case 'invoices':
      return <Invoices place={place} />
    case 'invoice':
      return <InvoiceView key={place.id} id={place.id} />
    case 'new':
      return <NewInvoice />
    case 'starknet':
      return <StarknetTransfers place={place} />
    case 'takings':
      return <TakingsView />
    case 'webhooks':
      return <Webhooks />
  }
}

function App(): JSX.Element {
  const [session, setSession] = useState<Session>()
  const place = usePlace()
  return (
    <SessionContext.Provider value={session}>
      <Masthead name={site.storeName!}>
        {session && (
          <>
            <button type="button" class="quiet" onClick={() => setSession(undefined)}>
              Sign out
            </button>
            <nav aria-label="Desk">
              {LINKS.filter(([view]) => view !== 'starknet' || session.shop.starknet).map(([view, label]) => (
                <Link to={{ view }} current={view === place.view}>
                  {label}
                </Link>
              ))}
            </nav>
          </>
        )}
      </Masthead>
      <main class="desk">{session ? <View place={place} /> : <SignIn onChange={setSession} />}</main>
    </SessionContext.Provider>
  )
}

document.title = `Desk · ${site.storeName}`
mount(<App />)
