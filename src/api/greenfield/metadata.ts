import type { Request } from 'express'
import { invalid } from '../../http/errors'
import { isObject, parse } from '../../http/fields'
import type { Invoice } from '../../invoices/invoice'
import { METADATA_BYTES, WITH_METADATA } from './requests'

/** It would come back as another number. */
function refuseHuge(_name: string, value: unknown): unknown {
  if (typeof value !== 'number' || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value
  throw invalid('metadata', `Send a number above ${Number.MAX_SAFE_INTEGER} as text.`)
}

/** The shop's metadata as it came, or undefined if the body has none. `readBody` has checked its depth and its text. */
export function metadataOf(request: Request): Invoice['metadata'] | undefined {
  const { metadata } = parse(WITH_METADATA, request.body)
  if (metadata === undefined) return undefined
  if (Array.isArray(metadata) && metadata.length === 0) return {}
  if (!isObject(metadata)) throw invalid('metadata', 'It must be a JSON object.')
  if (Buffer.byteLength(JSON.stringify(metadata, refuseHuge)) > METADATA_BYTES) {
    throw invalid('metadata', `It may be at most ${METADATA_BYTES} bytes of JSON.`)
  }
  return metadata
}
