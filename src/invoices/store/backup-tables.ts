export const BACKUP_TABLES = `
  -- One row: how the automatic backups are doing, for processes that cannot see their folder.
  CREATE TABLE invoices.backup (
    singleton boolean PRIMARY KEY DEFAULT true CHECK (singleton),
    -- Names the store's folder. It goes along in a backup, so a restored store is the same store.
    store_id text NOT NULL,
    -- Changed by a restore that discards, after which the decisions in earlier files are not to come back.
    branch text NOT NULL DEFAULT '',
    is_off boolean NOT NULL DEFAULT false,
    made_at timestamptz,
    -- Why the last attempt failed, if it did.
    failure text
  );
  -- From the generation, so that a store and its backups from before this table get the same id.
  INSERT INTO invoices.backup (store_id) SELECT left(md5(generation), 8) FROM invoices.counter;
`
