export const OWN_FUNDS_TABLES = `
  -- Payments to the treasury, by their ids in the index, that are the payer's own funds. No chain says so.
  CREATE TABLE invoices.own_funds (id text PRIMARY KEY);
`
