// The merchant key lives in this page's memory alone, and leaves it only in a header.
import { createContext } from 'preact'
import { useContext, useRef, useState } from 'preact/hooks'
import type { DeskShop } from '../../desk/data'
import { type Asking, HttpError, request } from '../http'
import { type Polled, usePolled } from '../use-polled'

/** Greenfield's routes, which the desk uses to change things. */
export const STORE = '/api/v1/stores/shop'

const REFRESH_MS = 4000

export interface Session {
  shop: DeskShop
  ask(path: string, asking?: Asking): Promise<Response>
}

/** `onRefused` is called if the key stops working later. */
export async function signIn(key: string, onRefused: () => void): Promise<Session> {
  // A header takes nothing else, and `fetch` would fail as it does with no network.
  if (!/^[ -~]+$/.test(key)) throw new Error('The key is not one of MERCHANT_KEYS.')
  const ask: Session['ask'] = (path, asking) =>
    request(path, {
      ...asking,
      headers: { ...asking?.headers, Authorization: `token ${key}`, 'X-Requested-With': 'desk' },
    })
  return {
    shop: await (await ask('/desk/api/shop')).json(),
    ask: (path, asking) =>
      ask(path, asking).catch((error) => {
        if (error instanceof HttpError && error.status === 401) onRefused()
        throw error
      }),
  }
}

export const SessionContext = createContext<Session | undefined>(undefined)

export const useSession = (): Session => useContext(SessionContext)!

/** Keeps the answer of one of the desk's routes fresh. After a change, `refresh` asks at once. */
export function useDesk<T>(
  route: string,
  query: Record<string, string> = {},
  everyMs = REFRESH_MS,
): Polled<T> & { refresh(): void } {
  const { ask } = useSession()
  const path = `/desk/api/${route}?${new URLSearchParams(query)}`
  const [round, setRound] = useState(0)
  const { value, error } = usePolled<T>(`${round} ${path}`, async () => (await ask(path)).json(), { everyMs })
  const last = useRef<{ path: string; value?: T }>({ path })
  if (value || last.current.path !== path) last.current = { path, value }
  return { value: last.current.value, error, refresh: () => setRound((round) => round + 1) }
}
