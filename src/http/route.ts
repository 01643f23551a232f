import type { Request, RequestHandler, Response } from 'express'

/** Sends what `handle` gives as JSON, or an empty 200 for undefined. What it throws goes to `answerErrors`. */
export function route(handle: (request: Request, response: Response) => unknown): RequestHandler {
  return (request, response, next) => {
    const answer = async (): Promise<void> => {
      const body = await handle(request, response)
      if (response.headersSent) return
      if (body === undefined) response.end()
      else response.json(body)
    }
    answer().catch(next)
  }
}
