// The description that is served at /api/v1/openapi.json. docs/openapi.json is a copy, which a test keeps true.
import { BODY_LIMITS } from '../../../http/body'
import { INVOICE_OPERATIONS, INVOICE_SCHEMAS } from './invoices'
import { array, describe, RESPONSES, type Schema, sent, string } from './parts'
import { SET_UP_OPERATIONS, SET_UP_SCHEMAS } from './set-up'
import { EVENT, WEBHOOK_OPERATIONS, WEBHOOK_SCHEMAS } from './webhooks'

const paths: Record<string, Schema> = {}
for (const operation of [...INVOICE_OPERATIONS, ...WEBHOOK_OPERATIONS, ...SET_UP_OPERATIONS]) {
  paths[operation.path] = { ...paths[operation.path], [operation.method]: describe(operation) }
}

export const DESCRIPTION = {
  openapi: '3.1.0',
  info: {
    title: 'seller-squid invoices',
    version: 'v1',
    description:
      'The invoice part of BTCPay Server’s Greenfield API, for payments on Polkadot. Any other route answers 404. ' +
      `A body is JSON of at most ${BODY_LIMITS.bytes} bytes, nested at most ${BODY_LIMITS.depth} deep. In it, names ` +
      'match in any case, a null is as if absent, and unknown fields are ignored.',
  },
  servers: [
    { url: '{site}/api/v1', variables: { site: { default: 'http://127.0.0.1:4351', description: 'PUBLIC_URL.' } } },
  ],
  security: [{ merchantKey: [] }],
  paths,
  webhooks: { invoiceEvent: { post: EVENT } },
  components: {
    securitySchemes: {
      merchantKey: {
        type: 'apiKey',
        in: 'header',
        name: 'Authorization',
        description: '`token KEY` or `Bearer KEY`, with one of MERCHANT_KEYS.',
      },
    },
    responses: RESPONSES,
    schemas: {
      Error: sent({ code: string('For a program.'), message: string('For a person.') }),
      ValidationErrors: {
        ...array(sent({ path: string('The field, or empty for the whole body.'), message: string() })),
        minItems: 1,
      },
      ...INVOICE_SCHEMAS,
      ...WEBHOOK_SCHEMAS,
      ...SET_UP_SCHEMAS,
    },
  },
}
