PRAGMA journal_mode = wal;
CREATE TABLE "migrations" ("id" integer PRIMARY KEY AUTOINCREMENT NOT NULL, "timestamp" bigint NOT NULL, "name" varchar NOT NULL);
INSERT INTO migrations VALUES (1, 1790000000000, 'PendingOrders1790000000000');
CREATE TABLE pending_order (
        id text PRIMARY KEY,
        account text NOT NULL,
        signer text NOT NULL,
        target text,
        destination text NOT NULL,
        client_id text NOT NULL,
        created_at bigint NOT NULL,
        interrupted integer NOT NULL DEFAULT 0,
        tx_started integer NOT NULL DEFAULT 0
      );
INSERT INTO pending_order VALUES ('reserved-plain.sub', '0x8eaf04151687736326c9fea17e25fc5287613693c912909cb226aa4794f26a48', '0x8eaf04151687736326c9fea17e25fc5287613693c912909cb226aa4794f26a48', NULL, 'DOT', '0x1a50b0d94e2a48da7d125bd6224154237e4ea61020aefe73908afa9b4e83f759', 1798900356632, 0, 0);
INSERT INTO pending_order VALUES ('reserved-gift.sub', '0x8eaf04151687736326c9fea17e25fc5287613693c912909cb226aa4794f26a48', '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a', '0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b', 'DOT', '0x1a50b0d94e2a48da7d125bd6224154237e4ea61020aefe73908afa9b4e83f759', 1798900356636, 1, 1);
CREATE INDEX pending_order_account ON pending_order (account);
CREATE INDEX pending_order_signer ON pending_order (signer) WHERE signer <> account;
CREATE INDEX pending_order_target ON pending_order (target) WHERE target IS NOT NULL;
CREATE INDEX pending_order_age ON pending_order (created_at, client_id);
CREATE TABLE spent_token (made_at bigint, nonce text, PRIMARY KEY (made_at, nonce))
        WITHOUT ROWID;
INSERT INTO spent_token VALUES (1798900356625, 'YYEYSQ28+5btlnJF9LpYwJbNTE/sGQ+5');
INSERT INTO spent_token VALUES (1798900356633, '0hyYZ0TsoRi1s1Htt6MNmEamI5oMlRrk');
INSERT INTO spent_token VALUES (1798900356636, '23jV0oaQzRT7gZoTkPHoSgJaABe7FDFF');
