import type { Invoice } from './invoice'

/** A field of the shop's metadata, where that is text or a number. */
export function metadataText({ metadata }: Invoice, field: 'orderId' | 'itemDesc'): string | null {
  const value = metadata[field]
  return typeof value === 'string' || typeof value === 'number' ? String(value) : null
}
