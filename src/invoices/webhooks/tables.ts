export const WEBHOOK_TABLES = `
  CREATE TABLE invoices.webhook (
    id text PRIMARY KEY,
    created_at timestamptz NOT NULL,
    url text NOT NULL,
    secret text NOT NULL,
    enabled boolean NOT NULL,
    automatic_redelivery boolean NOT NULL,
    everything boolean NOT NULL,
    specific_events text[] NOT NULL
  );

  -- One event for one webhook. Those of one invoice and one webhook are a line, which is sent in order of position.
  CREATE TABLE invoices.delivery (
    id text PRIMARY KEY,
    webhook_id text NOT NULL REFERENCES invoices.webhook ON DELETE CASCADE,
    invoice_id text NOT NULL,
    position integer NOT NULL,
    type text NOT NULL,
    -- The body as JSON, but for the fields that name the delivery.
    event text NOT NULL,
    -- The first delivery of the event, when this one was asked for by hand.
    original_id text,
    queued_at timestamptz NOT NULL,
    -- Null once it has been taken, or given up.
    due_at timestamptz,
    -- A sender has it until then. The count of attempts tells that sender's claim from a later one.
    leased_until timestamptz,
    attempts integer NOT NULL,
    -- The last attempt that ended. It has no error if the event was taken.
    attempted_at timestamptz,
    http_code integer,
    error text,
    UNIQUE (invoice_id, webhook_id, position)
  );
  CREATE INDEX ON invoices.delivery (webhook_id, due_at) WHERE due_at IS NOT NULL;
  CREATE INDEX ON invoices.delivery (webhook_id, queued_at);
  CREATE INDEX ON invoices.delivery (attempted_at) WHERE due_at IS NULL AND error IS NOT NULL;
`
