import { messageOf } from './errors'

/** The result of one check. Whatever is not `ok` says what to do. */
export type Finding = { check: string; message: string } & ({ status: 'ok' } | { status: 'warn' | 'fail'; fix: string })

export const ok = (check: string, message: string): Finding => ({ check, status: 'ok', message })
export const warn = (check: string, message: string, fix: string): Finding => ({ check, status: 'warn', message, fix })
export const fail = (check: string, message: string, fix: string): Finding => ({ check, status: 'fail', message, fix })

/** A check that cannot finish is a failure, and the others still run. */
export async function attempt(check: string, fix: string, run: () => Promise<Finding | Finding[]>): Promise<Finding[]> {
  try {
    return [await run()].flat()
  } catch (error) {
    return [fail(check, `Could not be checked: ${messageOf(error)}`, fix)]
  }
}
