export interface DomainName {
  /** The whole name, in lower case. */
  full: string
  /** What stands before the last dot, or all of it. */
  label: string
  tld: string
}

/** Lowers ASCII letters alone, as the chain does: `toLowerCase` would turn a Kelvin sign into a `k`. */
export function normalizeName(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase())
}

export function splitName(text: string): DomainName {
  const full = normalizeName(text)
  const dot = full.lastIndexOf('.')
  return dot < 0 ? { full, label: full, tld: '' } : { full, label: full.slice(0, dot), tld: full.slice(dot + 1) }
}

export function isLegalLabel(label: string): boolean {
  return /^[a-z0-9]+(-[a-z0-9]+)*$/.test(label)
}

/** Whether a lower-case text looks enough like a name to be an id, whatever the chain would say of it. */
export function isNameShaped(full: string): boolean {
  return full.length <= 255 && /^[a-z0-9-]+\.[a-z0-9-]+$/.test(full)
}
