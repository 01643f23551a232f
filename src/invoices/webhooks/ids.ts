import { randomBytes } from 'node:crypto'

/** For a webhook or a delivery. */
export const newId = (): string => randomBytes(12).toString('hex')

/** Postgres refuses some text, so an id from outside is checked before it is looked up. */
export const isId = (text: string): boolean => /^[\da-f]{24}$/.test(text)
