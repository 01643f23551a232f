export const DECISION_TABLES = `
  -- What people have decided. Rows are only ever added, also by a restore.
  CREATE TABLE invoices.decision (
    id uuid PRIMARY KEY,
    -- The order in which this store has applied them.
    seq bigint NOT NULL GENERATED ALWAYS AS IDENTITY UNIQUE,
    at timestamptz NOT NULL,
    who text NOT NULL,
    key_fingerprint text,
    -- Null for a webhook.
    invoice_id text,
    -- A field of the invoice, or a table.
    field text NOT NULL,
    -- Which item of a list, or which row of the table. Otherwise empty.
    item text NOT NULL,
    -- Null when it was removed.
    value jsonb
  );
  CREATE INDEX ON invoices.decision (invoice_id);
  CREATE INDEX ON invoices.decision (at);
`
