import { createHash, randomBytes } from 'node:crypto'

/** For a webhook or a delivery. */
export const newId = (): string => randomBytes(12).toString('hex')

/** The same for the same event, so that a shop can drop what a restored store tells it again. */
export const eventId = (...names: unknown[]): string =>
  createHash('sha256').update(JSON.stringify(names)).digest('hex').slice(0, 24)

/** Postgres refuses some text, so an id from outside is checked before it is looked up. */
export const isId = (text: string): boolean => /^[\da-f]{24}$/.test(text)
