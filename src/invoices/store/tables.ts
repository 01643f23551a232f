export const INVOICE_TABLES = `
  -- One row. Making an invoice locks it, so that invoices are committed in the order of their seq.
  CREATE TABLE invoices.counter (
    singleton boolean PRIMARY KEY DEFAULT true CHECK (singleton),
    seq bigint NOT NULL,
    -- Changed by a restore, which tells an index that its place in the list of addresses is void.
    generation text NOT NULL
  );
  INSERT INTO invoices.counter (seq, generation) VALUES (0, md5(random()::text || clock_timestamp()::text));

  CREATE TABLE invoices.till (
    singleton boolean PRIMARY KEY DEFAULT true CHECK (singleton),
    till jsonb NOT NULL,
    height integer NOT NULL
  );

  CREATE TABLE invoices.invoice (
    id text PRIMARY KEY,
    seq bigint NOT NULL UNIQUE,
    address_number bigint NOT NULL UNIQUE,
    address text NOT NULL UNIQUE,
    payer text NOT NULL,
    created_at timestamptz NOT NULL,
    expires_at timestamptz NOT NULL,
    terms jsonb NOT NULL,
    checkout jsonb NOT NULL,
    idempotency_key text UNIQUE,
    request_hash text,
    metadata jsonb NOT NULL,
    order_id text,
    status text NOT NULL,
    additional_status text NOT NULL,
    wake_at integer,
    -- Decisions, refunds, payments, outflows and holds.
    state jsonb NOT NULL
  );
  CREATE INDEX ON invoices.invoice (created_at);
  CREATE INDEX ON invoices.invoice USING hash (order_id);
  CREATE INDEX ON invoices.invoice (status, expires_at);
  CREATE INDEX ON invoices.invoice (wake_at) WHERE wake_at IS NOT NULL;

  -- For each index: the finalized height up to which its news has been judged. It is kept here, so that a store which
  -- goes back in time takes it along.
  CREATE TABLE invoices.cursor (index_id text PRIMARY KEY, height integer NOT NULL);
`
