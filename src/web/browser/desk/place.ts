// Where on the desk the merchant is. It is kept in the history's state, so that Back works and no URL names an invoice.
import { useEffect, useState } from 'preact/hooks'
import type { FILTERS } from '../../desk/data'

export type Place =
  | { view: 'invoices'; text?: string; filter?: keyof typeof FILTERS; skip?: number }
  | { view: 'starknet'; text?: string; filter?: 'all' | 'held'; skip?: number }
  | { view: 'invoice'; id: string }
  | { view: 'new' | 'webhooks' | 'takings' }

const current = (): Place => history.state ?? { view: 'invoices' }

export function go(place: Place): void {
  if (place.view !== current().view) scrollTo(0, 0)
  history.pushState(place, '')
  dispatchEvent(new PopStateEvent('popstate'))
}

export function usePlace(): Place {
  const [place, setPlace] = useState(current)
  useEffect(() => {
    const follow = (): void => setPlace(current())
    addEventListener('popstate', follow)
    return () => removeEventListener('popstate', follow)
  }, [])
  return place
}
