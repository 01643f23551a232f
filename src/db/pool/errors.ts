import { TypeORMError } from 'typeorm'
import { messageOf } from '../../support/errors'

/** The setting that says where a database is. */
export type Setting = 'DB_URL' | 'PENDING_ORDERS_DB' | 'INVOICES_DB'

const inUrl = (setting: Setting) => ({
  address: setting as string,
  authority: `Add sslrootcert=FILE to ${setting}, with`,
  clientCertificate: `sslcert=FILE and sslkey=FILE in ${setting}`,
  tlsOn: `Add sslmode=verify-full to ${setting}`,
  tlsOff: `take sslmode out of ${setting}`,
  unchecked: 'sslmode=no-verify',
})

/** How the operator changes each part of a connection. */
const KNOBS = {
  DB_URL: {
    address: 'DB_URL or DB_*',
    authority: 'Set DB_SSL_CA_FILE to the file (or DB_SSL_CA to the text) of',
    clientCertificate: 'DB_SSL_CERT_FILE and DB_SSL_KEY_FILE',
    tlsOn: 'Add sslmode=require to DB_URL, or set DB_SSL=true',
    tlsOff: 'take sslmode out of DB_URL and unset DB_SSL',
    unchecked: 'DB_SSL_REJECT_UNAUTHORIZED=false',
  },
  PENDING_ORDERS_DB: inUrl('PENDING_ORDERS_DB'),
  INVOICES_DB: inUrl('INVOICES_DB'),
}

/** Matched against the code and the message, in this order. PgBouncer gives all its errors one code. */
const FIXES: [RegExp, (knobs: (typeof KNOBS)[Setting]) => string][] = [
  [
    /SELF_SIGNED_CERT|UNABLE_TO_(VERIFY_LEAF|GET_ISSUER)|CERT_SIGNATURE_FAILURE/,
    ({ authority, unchecked }) =>
      `${authority} the certificate of the authority that signed the server's. ${unchecked} skips the check, unsafely.`,
  ],
  [/ALTNAME_INVALID/, ({ address }) => `In ${address}, use a host name that the server's certificate lists.`],
  [/CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/, () => "Renew the server's certificate, or correct this machine's clock."],
  [
    /client certificate|certificate (required|authentication)|alert (unknown ca|bad cert)|ERR_OSSL/i,
    ({ clientCertificate }) => `Give a certificate that the server trusts, and its key, as ${clientCertificate}.`,
  ],
  [/does not support SSL/, ({ tlsOff }) => `Turn on TLS in the server, or ${tlsOff}.`],
  [
    /no encryption|SSL off|(SSL|TLS).* required|insecure/,
    ({ tlsOn }) => `${tlsOn}. If the server has no TLS, allow this host and user in its pg_hba.conf.`,
  ],
  [/pg_hba\.conf/, () => "Allow this host and user in the server's pg_hba.conf."],
  [/^28|password|authentication failed|no such user/, ({ address }) => `Correct the user and password in ${address}.`],
  [/^3D000|no such database/, ({ address }) => `Create that database, or correct its name in ${address}.`],
  [/^42501/, ({ address }) => `Grant that right to the user in ${address}.`],
  [/^53300|no more connections/, () => "Raise the server's or the pooler's limit of connections, or close some."],
  [/^53100|No space left/, () => 'The disk that holds this database is full. Make room on it.'],
  [/^57P03/, () => 'Try again once the server has started.'],
  [/unsupported startup parameter/, ({ address }) => `The pooler refuses that parameter. Take it out of ${address}.`],
  [/read-only/, ({ address }) => `Unless a failover is under way, point ${address} at the primary.`],
  [/ENOTFOUND|EAI_AGAIN/, ({ address }) => `Correct the host name in ${address}.`],
  [/timeout exceeded when trying/, () => 'Every connection of the pool is busy. Look for slow statements.'],
  [
    /timeout|ETIMEDOUT|UNREACH|did not answer/,
    ({ address }) => `Check the host and port in ${address}, and that no firewall is in the way.`,
  ],
]

/** What the operator can do about an error of Postgres, or of the way to it. */
export function fixFor(error: unknown, setting: Setting): string {
  const text = `${(error as { code?: string }).code} ${messageOf(error)}`
  const knobs = KNOBS[setting]
  return FIXES.find(([pattern]) => pattern.test(text))?.[1](knobs) ?? `Check that it is running, and ${knobs.address}.`
}

/** No connection could be had. It is a `TypeORMError`, as is every other failure of the database. */
export class ConnectionError extends TypeORMError {
  readonly code?: string

  constructor(cause: NodeJS.ErrnoException, setting: Setting) {
    // When every address of a host refuses, Node gives an error with no message.
    super(`${(cause.message || String(cause.code)).trim().replace(/\.$/, '')}. ${fixFor(cause, setting)}`)
    this.code = cause.code
  }
}
