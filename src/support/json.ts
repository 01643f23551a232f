import { parse } from 'lossless-json'

/** Parses JSON with each number as its text. `JSON.parse` would round it to 17 digits or fewer. */
export function parseExactJson(json: string): unknown {
  // Of two fields with one name the last counts, as in `JSON.parse`.
  return parse(json, undefined, { parseNumber: (text) => text, onDuplicateKey: ({ newValue }) => newValue })
}
