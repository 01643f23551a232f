/** Whether Postgres lacks a table that a statement names, as it does before a migration or the indexer's first start. */
export const isUndefinedTable = (error: unknown): boolean => (error as { code?: unknown } | undefined)?.code === '42P01'
