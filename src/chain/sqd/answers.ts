/** A fault that asking again does not mend. Its message completes "The Portal …" or "The gateway …". */
export class ArchiveFault extends Error {}

export const unreadable = (): ArchiveFault => new ArchiveFault('sent an unreadable answer')

/** Undefined when it is no JSON. The parser's own error would quote the text, which may hold anything. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}
