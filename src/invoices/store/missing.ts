import { FatalError } from '../../support/errors'

/** A command that needs invoices was pointed at a place that has no store, and made none. */
export class NoStore extends FatalError {
  constructor(where: string) {
    super(`There is no invoice store in ${where}. Check INVOICES_DB and DATA_DIR.`)
  }
}

/** The store is of an earlier version, which could not open it again once it was migrated. */
export class OldStore extends FatalError {
  constructor(lacking: number) {
    super(`It lacks ${lacking} migrations, and was left as it is.`)
  }
}
