// The parts that schemas of requests are made of. BTCPay Server is lenient about case and null, and clients rely on it.
import { z } from 'zod'
import { ValidationError } from './errors'

const MOST_FAULTS = 20

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

/** Throws Greenfield's 422 unless `value` fits. */
export function parse<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value)
  if (result.success) return result.data
  const faults = result.error.issues.slice(0, MOST_FAULTS)
  throw new ValidationError(faults.map(({ path, message }) => ({ path: z.core.toDotPath(path), message })))
}

/** An object whose names match in any case. A null is as if absent, and other fields are ignored. */
export function fields<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const names = new Map(Object.keys(shape).map((name) => [name.toLowerCase(), name]))
  const known = ([given, value]: [string, unknown]): [string, unknown][] => {
    const name = names.get(given.toLowerCase())
    return name && value !== null ? [[name, value]] : []
  }
  return z.preprocess(
    (value) => {
      // PHP writes an empty object so.
      if (Array.isArray(value) && value.length === 0) return {}
      return isObject(value) ? Object.fromEntries(Object.entries(value).flatMap(known)) : value
    },
    z.object(shape, 'It must be a JSON object.'),
  )
}

/** One of `words`, in any case. */
export function oneOf<const Word extends string>(words: readonly Word[]): z.ZodType<Word> {
  const spelt = (given: unknown): unknown =>
    words.find((word) => typeof given === 'string' && word.toLowerCase() === given.toLowerCase())
  return z.preprocess((given) => spelt(given) ?? given, z.enum(words, `It must be one of ${words.join(', ')}.`))
}

export const text = (most: number): z.ZodString =>
  z.string('It must be text.').max(most, `It may have at most ${most} characters.`)

export const list = (each: z.ZodString): z.ZodArray<z.ZodString> =>
  z.array(each, 'It must be a list.').max(50, 'It may have at most 50 entries.')

/** Moves the point of a number such as `1.5e-7`. */
function withoutExponent(number: string): string {
  const [mantissa = '', exponent] = number.split(/e/i)
  if (exponent === undefined) return number
  const [whole = '', part = ''] = mantissa.split('.')
  const point = whole.length + Number(exponent)
  const digits = '0'.repeat(Math.max(0, 1 - point)) + (whole + part).padEnd(point, '0')
  const at = Math.max(point, 1)
  return `${digits.slice(0, at)}.${digits.slice(at)}`.replace(/\.$/, '')
}

const NOT_A_DECIMAL = 'It must be a number such as 12.50, and not negative.'

/** A number that is not negative, as plain decimal text. It is for a value of `exactBody`, in which a number is text too. */
export const neededDecimal = (whenMissing: string): z.ZodType<string, string> =>
  z
    .string({ error: ({ input }) => (input === undefined ? whenMissing : NOT_A_DECIMAL) })
    .regex(/^\d{1,100}(\.\d{1,100})?([eE][+-]?\d{1,2})?$/, NOT_A_DECIMAL)
    .meta({ type: ['string', 'number'] })
    .transform((number) => withoutExponent(number).replace(/^0+(?=\d)/, ''))

export const decimal = neededDecimal(NOT_A_DECIMAL)
