import { createInterface } from 'node:readline'
import { FatalError } from '../support/errors'

/** Throws unless the operator types "yes". The end of the input is a no. */
export async function confirm(purpose: string, signal: AbortSignal): Promise<void> {
  const declined = new FatalError('Nothing was done. In a script, add --yes to agree.')
  process.stderr.write(`Type "yes" to ${purpose}: `)
  for await (const answer of createInterface({ input: process.stdin, signal })) {
    if (/^y(es)?$/i.test(answer.trim())) return
    throw declined
  }
  process.stderr.write('\n')
  throw declined
}
