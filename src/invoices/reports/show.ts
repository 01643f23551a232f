import type { Invoice } from '../invoice'

/** Such as `New`, or `Settled (PaidOver)`. */
export const statusText = ({ status, additionalStatus }: Pick<Invoice, 'status' | 'additionalStatus'>): string =>
  additionalStatus === 'None' ? status : `${status} (${additionalStatus})`
