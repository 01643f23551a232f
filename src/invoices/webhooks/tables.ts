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

/** `ending` is set where an event tells its webhook how the invoice has ended. */
export const DELIVERY_ENDINGS = `
  ALTER TABLE invoices.delivery ADD ending text CHECK (ending IN ('paid', 'unpaid'));
  UPDATE invoices.delivery
     SET ending = CASE WHEN type IN ('InvoiceExpired', 'InvoiceInvalid') THEN 'unpaid' ELSE 'paid' END
   WHERE due_at IS NOT NULL
     AND type IN ('InvoiceSettled', 'InvoicePaidAfterExpiration', 'InvoiceExpired', 'InvoiceInvalid');
  UPDATE invoices.delivery SET ending = 'paid' WHERE id IN (
    SELECT DISTINCT ON (invoice_id, webhook_id) d.id
      FROM invoices.delivery d JOIN invoices.invoice i ON i.id = invoice_id JOIN invoices.webhook w ON w.id = webhook_id
     WHERE due_at IS NOT NULL AND type = 'InvoicePaymentSettled'
       AND (additional_status = 'PaidLate' AND event LIKE '%"afterExpiration":true%'
            OR status = 'Settled' AND NOT everything AND 'InvoiceSettled' <> ALL(specific_events))
     ORDER BY invoice_id, webhook_id, position DESC);
`
