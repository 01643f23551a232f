export const STARKNET_TABLES = `
  -- One row: the StarknetTill. Whoever changes a transfer locks it first. Twins share the reading.
  CREATE TABLE invoices.starknet (
    singleton boolean PRIMARY KEY DEFAULT true CHECK (singleton),
    till jsonb NOT NULL
  );

  -- The amounts that invoices have asked for. A transfer matches between since and until, in epoch milliseconds.
  CREATE TABLE invoices.starknet_amount (
    invoice_id text NOT NULL,
    contract text NOT NULL,
    planck numeric NOT NULL,
    receiver text NOT NULL,
    since bigint NOT NULL,
    until bigint NOT NULL,
    PRIMARY KEY (invoice_id, contract)
  );
  CREATE INDEX ON invoices.starknet_amount (contract, planck);

  CREATE TABLE invoices.starknet_transfer (
    id text PRIMARY KEY,
    height integer NOT NULL,
    -- Its place among our transfers in that block.
    position integer NOT NULL,
    block_hash text NOT NULL,
    time bigint NOT NULL,
    transaction_hash text NOT NULL,
    contract text NOT NULL,
    sender text NOT NULL,
    receiver text NOT NULL,
    planck numeric NOT NULL,
    final boolean NOT NULL,
    -- A reorg has taken it away. The row is kept if it had settled an invoice, or the operator had assigned it.
    gone boolean NOT NULL DEFAULT false,
    invoice_id text,
    assigned boolean NOT NULL DEFAULT false
  );
  CREATE INDEX ON invoices.starknet_transfer (height, position);
  CREATE INDEX ON invoices.starknet_transfer (contract, planck);
  CREATE INDEX ON invoices.starknet_transfer (invoice_id);
  CREATE INDEX ON invoices.starknet_transfer (height) WHERE NOT final;
  CREATE UNIQUE INDEX ON invoices.starknet_transfer (invoice_id, contract) WHERE NOT assigned;
`
