import { pathTo } from './site'

const ANSWER_MS = 30_000

/** The server answered with an error. Any other failure means that it could not be asked. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message)
  }
}

export interface Asking {
  method?: 'POST'
  body?: object
  headers?: Record<string, string>
  /** The answer may be long in coming, and is waited for. */
  slow?: boolean
}

/** Greenfield has two shapes for an error: one message, or one for each field. */
async function errorOf(response: Response): Promise<HttpError> {
  const body: { message?: string } | { message?: string }[] = await response.json().catch(() => [])
  const message = [body].flat().map((each) => each.message)
  return new HttpError(response.status, message.join(' ') || `The server answered ${response.status}.`)
}

export async function request(path: string, { method, body, headers, slow }: Asking = {}): Promise<Response> {
  const response = await fetch(pathTo(path), {
    method,
    headers: { ...headers, ...(body && { 'Content-Type': 'application/json' }) },
    body: body && JSON.stringify(body),
    signal: slow ? undefined : AbortSignal.timeout(ANSWER_MS),
  }).catch((cause) => {
    throw new Error('The server cannot be reached. Check your connection and try again.', { cause })
  })
  if (!response.ok) throw await errorOf(response)
  return response
}

export const requestJson = async <T>(path: string, asking?: Asking): Promise<T> => (await request(path, asking)).json()
