/** The genesis hashes of the sandbox of release 0.2.0, whose token is called DOT. */
const SANDBOXES = `
  '0x9ee4daaf069106a315a7f038292022278e1a85437afffe9e7142124da3c669b7',
  '0x2da7cfca1d59b5bf8a7188032490efa3461a99ce48ed6d4ec318894ad0bc8eee'`

/** Gives each transfer its chain, and takes the test money off invoices that offer it beside real money. */
export const STARKNET_NETWORKS = `
  ALTER TABLE invoices.starknet_transfer
    ADD chain_id text,
    -- The operator has taken it from an invoice, so its amount matches none.
    ADD undone boolean NOT NULL DEFAULT false;
  UPDATE invoices.starknet_transfer SET chain_id = (SELECT till->>'chainId' FROM invoices.starknet);
  ALTER TABLE invoices.starknet_transfer ALTER chain_id SET NOT NULL;
  CREATE INDEX ON invoices.starknet_transfer (time);

  -- The invoice's deadline, after which a transfer is only proposed for it. Null if the invoice has been lost.
  ALTER TABLE invoices.starknet_amount ADD expires bigint;
  UPDATE invoices.starknet_amount a SET expires = (terms->'expiresAt')::numeric
    FROM invoices.invoice i WHERE i.id = a.invoice_id;
  CREATE INDEX ON invoices.starknet_amount (receiver, contract, until);

  UPDATE invoices.till SET till = till || jsonb_build_object('testnet',
    coalesce(till->'tokens'->0->>'name' IN ('PAS', 'WND', 'ROC') OR till->>'genesisHash' IN (${SANDBOXES}), false))
   WHERE NOT till ? 'testnet';

  -- An invoice whose money has an owner stays as the shop has heard of it.
  UPDATE invoices.invoice SET terms = jsonb_set(terms, '{methods}', '[]'), wake_at = 0
   WHERE terms->'starknet'->>'chainId' = 'SN_MAIN' AND state->'decisions'->'owner' IS NULL
     AND (SELECT (till->'testnet')::boolean FROM invoices.till);

  WITH odd AS (
    SELECT FROM invoices.till t, invoices.starknet s
     WHERE NOT (t.till->'testnet')::boolean AND s.till->>'chainId' <> 'SN_MAIN'
  ), withdrawn AS (
    UPDATE invoices.invoice SET terms = terms - 'starknet', state = state - 'starknet', wake_at = 0
     WHERE EXISTS (TABLE odd)
       AND CASE WHEN terms ? 'starknet' THEN state->'decisions'->'owner' IS NULL ELSE state ? 'starknet' END
    RETURNING id
  ), freed AS (
    DELETE FROM invoices.starknet_amount WHERE EXISTS (TABLE odd)
  )
  UPDATE invoices.starknet_transfer SET invoice_id = NULL, assigned = false WHERE invoice_id IN (TABLE withdrawn);
`
