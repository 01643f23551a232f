import { SellerError, type SellerErrorCode } from './errors'

export type Request = <Data>(
  query: string,
  variables?: object,
  options?: { headers?: Record<string, string>; signal?: AbortSignal },
) => Promise<Data>

interface Answer<Data> {
  data?: Data
  errors?: { message: string; extensions?: { code?: SellerErrorCode } }[]
}

const TIMEOUT_MS = 20_000

/** Sends GraphQL operations over HTTP. An operation returns its data, or throws its first error. */
export function createRequest(url: string): Request {
  return async <Data>(...[query, variables, { headers, signal } = {}]: Parameters<Request>) => {
    const stop = new AbortController()
    const abort = (): void => stop.abort()
    const timer = setTimeout(abort, TIMEOUT_MS)
    signal?.addEventListener('abort', abort)
    let answer: Answer<Data> | null
    try {
      const response = await fetch(url, {
        method: 'POST',
        headers: { 'Content-Type': 'application/json', ...headers },
        body: JSON.stringify({ query, variables }),
        signal: stop.signal,
      })
      answer = (await response.json()) as Answer<Data> | null
    } catch (cause) {
      signal?.throwIfAborted()
      throw new SellerError('UNREACHABLE', 'The seller’s API does not answer. Check its URL.', { cause })
    } finally {
      clearTimeout(timer)
      signal?.removeEventListener('abort', abort)
    }
    const error = answer?.errors?.[0]
    if (error) throw new SellerError(error.extensions?.code ?? 'SERVICE_UNAVAILABLE', error.message)
    if (!answer?.data) throw new SellerError('UNREACHABLE', 'The answer is not GraphQL. Check the seller’s URL.')
    return answer.data
  }
}
