import { messageOf } from '../support/errors'
import { scrub } from '../support/scrub'

/** Why `fetch` rejected, which it keeps in the error's cause. Of a URL, only the host is named. */
export function whyFetchFailed(error: unknown): string {
  const cause = (error as Error).cause ?? error
  return scrub(messageOf(cause) || ((cause as NodeJS.ErrnoException).code ?? 'no connection'))
}
