CREATE SCHEMA pending;

CREATE SCHEMA settlement;

CREATE SCHEMA squid_processor;

CREATE SCHEMA webhook;

CREATE TABLE pending.migrations (
    id integer NOT NULL,
    "timestamp" bigint NOT NULL,
    name character varying NOT NULL
);

CREATE SEQUENCE pending.migrations_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE pending.migrations_id_seq OWNED BY pending.migrations.id;

CREATE TABLE pending.pending_order (
    id text NOT NULL,
    account text NOT NULL,
    signer text NOT NULL,
    target text,
    destination text NOT NULL,
    client_id text NOT NULL,
    created_at bigint NOT NULL,
    interrupted integer DEFAULT 0 NOT NULL,
    tx_started integer DEFAULT 0 NOT NULL
);

CREATE TABLE pending.spent_token (
    made_at bigint NOT NULL,
    nonce text NOT NULL
);

CREATE TABLE public.account (
    id character varying NOT NULL
);

CREATE TABLE public.domain (
    id character varying NOT NULL,
    created_at timestamp with time zone,
    created_at_block integer,
    owner_id character varying
);

CREATE TABLE public.domain_registration_order (
    id character varying NOT NULL,
    status character varying(10) NOT NULL,
    refund_status character varying(9) NOT NULL,
    hold_reason character varying(18),
    price numeric,
    overpayment numeric,
    token text NOT NULL,
    error_registration jsonb,
    error_refund jsonb,
    created_at_block integer NOT NULL,
    created_at_time timestamp with time zone NOT NULL,
    updated_at_block integer NOT NULL,
    updated_at_time timestamp with time zone NOT NULL,
    validated_at_block integer,
    validated_at_head boolean,
    block_hash_seller_chain text NOT NULL,
    block_hash_uname_host_chain text,
    confirmed_block_hash_seller_chain text,
    confirmed_remark_call_id text,
    refund_block_hash_seller_chain text,
    refund_remark_call_id text,
    purchase_rmrk jsonb NOT NULL,
    confirmation_rmrk jsonb,
    refund_rmrk jsonb,
    target_id character varying,
    payment_id character varying,
    purchase_tx_id character varying,
    refund_tx_id character varying,
    domain_id character varying
);

CREATE TABLE public.energy_order (
    id character varying NOT NULL,
    status character varying(10) NOT NULL,
    refund_status character varying(9) NOT NULL,
    hold_reason character varying(18),
    price numeric,
    overpayment numeric,
    token text NOT NULL,
    error_registration jsonb,
    error_refund jsonb,
    created_at_block integer NOT NULL,
    created_at_time timestamp with time zone NOT NULL,
    updated_at_block integer NOT NULL,
    updated_at_time timestamp with time zone NOT NULL,
    validated_at_block integer,
    validated_at_head boolean,
    block_hash_seller_chain text NOT NULL,
    block_hash_uname_host_chain text,
    confirmed_block_hash_seller_chain text,
    confirmed_remark_call_id text,
    refund_block_hash_seller_chain text,
    refund_remark_call_id text,
    energy_amount numeric,
    purchase_rmrk jsonb NOT NULL,
    confirmation_rmrk jsonb,
    refund_rmrk jsonb,
    target_id character varying,
    payment_id character varying,
    purchase_tx_id character varying,
    refund_tx_id character varying
);

CREATE TABLE public.migrations (
    id integer NOT NULL,
    "timestamp" bigint NOT NULL,
    name character varying NOT NULL
);

CREATE SEQUENCE public.migrations_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE public.migrations_id_seq OWNED BY public.migrations.id;

CREATE TABLE public.payment (
    id character varying NOT NULL,
    block_height integer NOT NULL,
    paid_at timestamp with time zone NOT NULL,
    product text,
    op_id text,
    remark text,
    state character varying(9) NOT NULL,
    hold_reason character varying(18),
    refund_request character varying(8),
    finalized_at timestamp with time zone,
    price numeric,
    validated_at_block integer,
    validated_at_time timestamp with time zone,
    validated_at_head boolean,
    error_status text,
    error_detail text,
    decided_at_block integer,
    decided_at_hash text,
    decided_at_time timestamp with time zone,
    refund_error text,
    transfer_id character varying,
    closed_by_id character varying
);

CREATE TABLE public.seller_record (
    id character varying NOT NULL,
    block_height integer NOT NULL,
    block_hash text NOT NULL,
    "time" timestamp with time zone NOT NULL,
    record text,
    receipt text,
    receipt_call_id text,
    failure text,
    refund_tx_id character varying
);

CREATE TABLE public.transfer (
    id character varying NOT NULL,
    block_hash text NOT NULL,
    extrinsic_hash text,
    event_index integer NOT NULL,
    amount numeric NOT NULL,
    token text NOT NULL,
    from_id character varying,
    to_id character varying
);

CREATE TABLE public.unclaimed_payment (
    id character varying NOT NULL,
    reason character varying(13) NOT NULL,
    remark text,
    refund_status character varying(9) NOT NULL,
    transfer_id character varying,
    payment_id character varying,
    refund_tx_id character varying
);

CREATE TABLE settlement.deployment (
    singleton boolean DEFAULT true NOT NULL,
    facts jsonb NOT NULL,
    CONSTRAINT deployment_singleton_check CHECK (singleton)
);

CREATE TABLE settlement.heartbeat (
    singleton boolean DEFAULT true NOT NULL,
    beat jsonb NOT NULL,
    CONSTRAINT heartbeat_singleton_check CHECK (singleton)
);

CREATE TABLE settlement.host_coverage (
    signer text NOT NULL,
    coverage jsonb NOT NULL
);

CREATE TABLE settlement.host_record (
    payment_id character varying NOT NULL,
    height integer NOT NULL,
    "position" integer NOT NULL,
    hash text NOT NULL,
    "time" timestamp with time zone NOT NULL,
    record text NOT NULL,
    result text NOT NULL,
    failure text,
    CONSTRAINT host_record_result_check CHECK ((result = ANY (ARRAY['done'::text, 'failed'::text, 'unproven'::text])))
);

CREATE TABLE settlement.outbox (
    chain text NOT NULL,
    signer text NOT NULL,
    nonce integer NOT NULL,
    spec_version integer NOT NULL,
    dies_at integer NOT NULL,
    bytes text NOT NULL
);

CREATE TABLE settlement.record_cursor (
    last_id character varying NOT NULL
);

CREATE TABLE settlement.refund_request (
    payment_id character varying NOT NULL,
    forced boolean NOT NULL
);

CREATE TABLE squid_processor.hot_block (
    height integer NOT NULL,
    hash text NOT NULL
);

CREATE TABLE squid_processor.hot_change_log (
    block_height integer NOT NULL,
    index integer NOT NULL,
    change jsonb NOT NULL
);

CREATE TABLE squid_processor.status (
    id integer NOT NULL,
    height integer NOT NULL,
    hash text DEFAULT '0x'::text,
    nonce integer DEFAULT 0
);

CREATE TABLE webhook.event (
    id text NOT NULL,
    body text,
    due_at timestamp with time zone,
    failures integer DEFAULT 0 NOT NULL,
    last_error text
);

CREATE TABLE webhook.outage (
    singleton boolean DEFAULT true NOT NULL,
    since timestamp with time zone NOT NULL,
    codes text[] NOT NULL,
    CONSTRAINT outage_singleton_check CHECK (singleton)
);

ALTER TABLE ONLY pending.migrations ALTER COLUMN id SET DEFAULT nextval('pending.migrations_id_seq'::regclass);

ALTER TABLE ONLY public.migrations ALTER COLUMN id SET DEFAULT nextval('public.migrations_id_seq'::regclass);

INSERT INTO pending.migrations VALUES
	(1, 1790000000000, 'PendingOrders1790000000000');

INSERT INTO pending.pending_order VALUES
	('reserved-plain.sub', '0x8eaf04151687736326c9fea17e25fc5287613693c912909cb226aa4794f26a48', '0x8eaf04151687736326c9fea17e25fc5287613693c912909cb226aa4794f26a48', NULL, 'DOT', '0x1a50b0d94e2a48da7d125bd6224154237e4ea61020aefe73908afa9b4e83f759', 1798103837244, 0, 0),
	('reserved-gift.sub', '0x8eaf04151687736326c9fea17e25fc5287613693c912909cb226aa4794f26a48', '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a', '0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b', 'DOT', '0x1a50b0d94e2a48da7d125bd6224154237e4ea61020aefe73908afa9b4e83f759', 1798103837286, 1, 1);

INSERT INTO pending.spent_token VALUES
	(1798103837206, 'Bw7/bi4wAt1yFiWnoCMTlDES91QyJyZp'),
	(1798103837265, 'O7qTpQGTl3lZiXIchjuujjesmjSsVM/Z'),
	(1798103837299, 'V1RHlGj10eVk5Jc77pJOFNXpL5gDEokT');

INSERT INTO public.account VALUES
	('3orhUzz5eBy6ZZPUsnnN7aktdpYXPgBwJMezbEB4tiN9Ucp2'),
	('3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('3rxjmgjfDFZcZPSGejuS7MzAjx595YQZ1tmrvH5Bs19v3Htk'),
	('3sGQT3FpLJnByEAcz7ZvpiRvspH7tzj8Q9uZTU5Resqy6GrJ'),
	('3tL4uU8re8CwRTjAEiRBkokZ2k9DtzYCUyUUwLJrU77h3U4K'),
	('3poDGcbagjCy18jkHwkpAyzsUd5Dhc5Vf1XXaEbio729uP5D'),
	('3sG8z8UFNwkYgW8p8uErn9EVBu63Zv5D5AbLwiVSkieUD8AC'),
	('3tRMNLPaKk8VF7cHF7Wo9FeXhRJaWkwioXscY3xGAb8xQFsh'),
	('3tc1su3WfmSHmeHWHaajvythdHt9qACBREwAzM54FDMCnrC7'),
	('3ouoPVYL1cxUXfBMP8JqAkFp1yDZGhmCrGMkGbpX7nZr566a'),
	('3pGDsws2eh86hVhX2w9Y6DRowDBtPsYT8vWtPC1dg9A2Jdm9'),
	('3oS2qAdzCDN2vZ12SXHiPrS5PQpLAEf5XvgVqQDSPxgcGwZZ'),
	('3oEpATSEDtk7wUJrtoFHS6Z3LyfKTAwEdHuqnf6NoX4CFiud'),
	('3prYAuKy4wwZrc1cxazvyhXVpYb5eQcrm48Nh1LK5JEL6h1E'),
	('3qQS2SaSGQk4qkBVrnS5Sbr9uu1wLY6jRmKqVUxH7o14eSJy'),
	('3tAB9WiKDVj2c1muJGjpr4VpHea8r8n8mtMEM213GZk2rRJJ'),
	('3qNnDSJ13XJH8hSA7nAByCnvkcRTnDTbF1UZuuvugJ2qxTsa'),
	('3r6CnZqVZbuopkoSaXbi54aCzL1jvr4CfoTioXCCDDyjAeVz'),
	('3oRbsqqu8EusCRfWCQbZ8C2NeTZNfYgzngaQdGt5Tux3ThRG'),
	('3oQEWi1JUrxTch5dESkMVugv8wUNHwyBavy98SoTLb3EmbBN'),
	('3rxgB1bnR4hNvKaxVzZg7V8DFrrFpwFCQst3S7CMLgg6NrZW'),
	('3rNZSB9MPcwfB62BSW6LAAQkHiXxeHLP5H2ZU6QR9Yn5sLoJ'),
	('3rUmCLUyJSwTrx4xjnN7DDj1xJ22r7sBkYRDwqd9q2zduYmB'),
	('3o4qAqbm7gtgQiva5TzNmurEcR36Uthokz9i3whpVDotTEgr'),
	('3tX3bYmkbLtjiufP2JQUvvVDsLeoDSpVdMfEKnvF3ga5E8bL'),
	('3sC3Hfy123dQWgSk9K7QcMivvyNXMUFKNsqnvTcs5cazYQFd'),
	('3p7Pe163JcNwFRfzJNKe8SvRGtqfH1msvBYGqMg5qS8AgtkL'),
	('3pGz3Uj21VbLbap2JE8J6ztfSyKbBfLGgNi4NR8oAqyKTYsR'),
	('3qWpnV8Sr19ciiqaFWAnoHFrz4YBUrU9HGueBfzEm2to3hmn'),
	('3osfir9BuTnsHS9Zk8XjKLLASXybDGZd78Uxxt9o7yk7iFzp'),
	('3qPbQKGKVAhVHJXs4y51bnAUc5mRZqWdan2MmER9oSeKs3F4');

INSERT INTO public.domain VALUES
	('pruned-name.sub', NULL, NULL, NULL),
	('refunded-name.sub', NULL, NULL, NULL),
	('too-small-name.sub', NULL, NULL, NULL),
	('payer-short-name.sub', NULL, NULL, NULL),
	('abcd.sub', NULL, NULL, NULL),
	('emptied-name.sub', NULL, NULL, NULL),
	('unproven-name.sub', NULL, NULL, NULL),
	('sold-name.sub', '2026-12-24 09:16:42+00', 17, '3sGQT3FpLJnByEAcz7ZvpiRvspH7tzj8Q9uZTU5Resqy6GrJ'),
	('rejected-name.sub', NULL, NULL, NULL),
	('delivered-name.sub', '2026-12-24 09:17:42.15+00', 26, '3oRbsqqu8EusCRfWCQbZ8C2NeTZNfYgzngaQdGt5Tux3ThRG'),
	('accepted-name.sub', NULL, NULL, NULL),
	('declined-name.sub', NULL, NULL, NULL),
	('stalled-name.sub', NULL, NULL, NULL),
	('forced-name.sub', NULL, NULL, NULL),
	('not-final-name.sub', NULL, NULL, NULL);

INSERT INTO public.domain_registration_order VALUES
	('pruned-name', 'Processing', 'None', 'HistoryUnavailable', NULL, NULL, 'DOT', NULL, NULL, 3, '2026-12-24 09:15:20.622+00', 3, '2026-12-24 09:15:20.622+00', NULL, NULL, '0x857063a5374a6a56881a1261a5d238f582eaf8b006d1cc016a203d0a8f52f72d', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "pruned-name", "token": "DOT", "target": "5Csw6tZj2GDGkP3yZF6hQCUqgcYeAF1DwXQqCoBHNggyRD8B", "domainName": "pruned-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3orhUzz5eBy6ZZPUsnnN7aktdpYXPgBwJMezbEB4tiN9Ucp2', '0000000003-85706-000002', '0000000003-85706-000002', NULL, 'pruned-name.sub'),
	('refunded-name', 'Failed', 'Fulfilled', NULL, 10000000000, NULL, 'DOT', '{"module": "Domain", "reason": "The purchase names a token that this seller does not take.", "status": "ErrorRegPaymentTokenInvalid"}', NULL, 17, '2026-12-24 09:16:23.01+00', 33, '2026-12-24 09:17:00.671+00', 12, false, '0x047af987a2794ec20c12aff1c76286ea1ebda23cbaa0c5b5dfa00b63211a4da9', NULL, NULL, NULL, '0xd3ae0648231a46ed53be614b27489a70c82ac058a12854e2f461b93857688c7e', '0000000033-d3ae0-000001-000002-000001', '{"action": "DMN_REG", "content": {"opId": "refunded-name", "token": "KSM", "target": "5DpStWBE4oT9BxQEyQ59TbipXR5LUAtnJBHNBobwH5LyqyX1", "domainName": "refunded-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, '{"action": "DMN_REG_REFUND_OK", "content": {"opId": "refunded-name", "token": "KSM", "target": "5DpStWBE4oT9BxQEyQ59TbipXR5LUAtnJBHNBobwH5LyqyX1", "domainName": "refunded-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', '3poDGcbagjCy18jkHwkpAyzsUd5Dhc5Vf1XXaEbio729uP5D', '0000000017-047af-000002', '0000000017-047af-000002', '0000000033-d3ae0-000010', 'refunded-name.sub'),
	('registrar-short-name', 'Processing', 'None', 'InsufficientFunds', 1000000000000, NULL, 'DOT', NULL, NULL, 22, '2026-12-24 09:16:23.04+00', 22, '2026-12-24 09:16:23.04+00', 12, false, '0x60a767949ceca3fb8d22c34b775333b781b2cefb4820bcdcd4fbbb3cf100d757', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "registrar-short-name", "token": "DOT", "target": "5DHTVqSg2mNGtKN1iPTsNq9kz1C1ASMjn6Gizm1rA7UrFKsd", "domainName": "abcd.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3pGDsws2eh86hVhX2w9Y6DRowDBtPsYT8vWtPC1dg9A2Jdm9', '0000000022-60a76-000002', '0000000022-60a76-000002', NULL, 'abcd.sub'),
	('emptied-name', 'Failed', 'Failed', 'RefundFailed', 10000000000, NULL, 'DOT', '{"module": "Domain", "reason": "The payment is less than the price.", "status": "ErrorRegPaymentAmountInsufficient"}', '{"module": "Balances", "reason": "Token.BelowMinimum", "status": "ErrorRefundFailed"}', 23, '2026-12-24 09:16:23.045+00', 23, '2026-12-24 09:16:23.045+00', 12, false, '0x9ccb7a6188d09b3077bc79a8c3bef041468f3101acebd3eb6e9d94835a4ab9b5', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "emptied-name", "token": "DOT", "target": "5CTGT4DdaHcD7NfX7yc3gUA2SCpSvoUNB6SLSyDesw1SDUr2", "domainName": "emptied-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3oS2qAdzCDN2vZ12SXHiPrS5PQpLAEf5XvgVqQDSPxgcGwZZ', '0000000023-9ccb7-000002', '0000000023-9ccb7-000002', NULL, 'emptied-name.sub'),
	('unproven-name', 'Processing', 'None', 'DeliveryUnproven', NULL, NULL, 'DOT', NULL, NULL, 28, '2026-12-24 09:16:29.069+00', 28, '2026-12-24 09:16:29.069+00', NULL, NULL, '0x55f36de48358cb433e39b6172a9a7e8781f9af7d8c23a38737004bb1a7163aa1', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "unproven-name", "token": "DOT", "target": "5EQ1qKseRbYTKX6eoEUXFpWsoQRaYnGstBEQXUw8AGMfu1vp", "domainName": "unproven-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3qNnDSJ13XJH8hSA7nAByCnvkcRTnDTbF1UZuuvugJ2qxTsa', '0000000028-55f36-000002', '0000000028-55f36-000002', NULL, 'unproven-name.sub'),
	('payer-short-name', 'Failed', 'Waiting', 'InsufficientFunds', 10000000000, NULL, 'DOT', '{"module": "Domain", "reason": "The purchase names a token that this seller does not take.", "status": "ErrorRegPaymentTokenInvalid"}', NULL, 21, '2026-12-24 09:16:23.027+00', 21, '2026-12-24 09:16:23.027+00', 12, false, '0xabae464ca8af413d0b0bc3dd0232855baa1631375f00b2240dbf3994a5f4ac7f', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "payer-short-name", "token": "KSM", "target": "5Cw31P7yPhCeiUqr4adATMym4mDg3GaVVS7atApjbktg1kWK", "domainName": "payer-short-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3ouoPVYL1cxUXfBMP8JqAkFp1yDZGhmCrGMkGbpX7nZr566a', '0000000021-abae4-000002', '0000000021-abae4-000002', NULL, 'payer-short-name.sub'),
	('too-small-name', 'Failed', 'Waiting', 'RefundTooSmall', 10000000000, NULL, 'DOT', '{"module": "Domain", "reason": "The payment is less than the price.", "status": "ErrorRegPaymentAmountInsufficient"}', NULL, 19, '2026-12-24 09:16:23.024+00', 19, '2026-12-24 09:16:23.024+00', 12, false, '0xaecb3fc0b6bdf033a6f18cfefc0b87ede7a0355a9dbc4da12940032e8b72873c', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "too-small-name", "token": "DOT", "target": "5HSazDyDhpNfRwGmvZq8RsNUkDJhHKm1ShdT9cxUeZTnLdkj", "domainName": "too-small-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3tRMNLPaKk8VF7cHF7Wo9FeXhRJaWkwioXscY3xGAb8xQFsh', '0000000019-aecb3-000002', '0000000019-aecb3-000002', NULL, 'too-small-name.sub'),
	('sold-name', 'Successful', 'None', NULL, 10000000000, 10000000000, 'DOT', NULL, NULL, 15, '2026-12-24 09:16:22.994+00', 33, '2026-12-24 09:17:00.671+00', 12, false, '0x1d5977fef65953536d0a13053df7aa80b94e70d3c92f84147d9a4abd7483a668', '0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', '0xd3ae0648231a46ed53be614b27489a70c82ac058a12854e2f461b93857688c7e', '0000000033-d3ae0-000001-000000-000000', NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "sold-name", "token": "DOT", "target": "5GHe4vqTiP2NA3q7fZtG7L9svcHEfZYR3KfQ535e8rAo2yFp", "domainName": "sold-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', '{"action": "DMN_REG_OK", "content": {"opId": "sold-name", "token": "DOT", "target": "5GHe4vqTiP2NA3q7fZtG7L9svcHEfZYR3KfQ535e8rAo2yFp", "domainName": "sold-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, '3sGQT3FpLJnByEAcz7ZvpiRvspH7tzj8Q9uZTU5Resqy6GrJ', '0000000015-1d597-000002', '0000000015-1d597-000002', NULL, 'sold-name.sub'),
	('forced-name', 'Processing', 'Waiting', NULL, NULL, NULL, 'DOT', NULL, NULL, 59, '2026-12-24 09:24:37.615+00', 59, '2026-12-24 09:24:37.615+00', NULL, NULL, '0x9b82af2172f0a6f722e5c16c84d9e0236e620adbfc16bbad30abd264f9632dd7', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "forced-name", "token": "DOT", "target": "5EY4QNi6E5PnuYW4vxV85typ2rYJFRHRvSfUoEzTF1DczKer", "domainName": "forced-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3qWpnV8Sr19ciiqaFWAnoHFrz4YBUrU9HGueBfzEm2to3hmn', '0000000059-9b82a-000002', '0000000059-9b82a-000002', NULL, 'forced-name.sub'),
	('rejected-name', 'Failed', 'Waiting', NULL, 10000000000, NULL, 'DOT', '{"module": "Domain", "reason": "The purchase names a token that this seller does not take.", "status": "ErrorRegPaymentTokenInvalid"}', NULL, 39, '2026-12-24 09:17:17.414+00', 39, '2026-12-24 09:17:17.414+00', 23, false, '0x20298a50f10f79ae23901b8961e4186c0b56ca455a7a48baf4914f20d78e60b1', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "rejected-name", "token": "KSM", "target": "5FyunuBRo8wZ79FTBSt1Q6rAJerNbW4V43dt3gCZpezvKPnV", "domainName": "rejected-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3rxgB1bnR4hNvKaxVzZg7V8DFrrFpwFCQst3S7CMLgg6NrZW', '0000000039-20298-000002', '0000000039-20298-000002', NULL, 'rejected-name.sub'),
	('delivered-name', 'InBlock', 'None', NULL, 10000000000, 0, 'DOT', NULL, NULL, 37, '2026-12-24 09:17:17.399+00', 37, '2026-12-24 09:17:17.399+00', 23, false, '0x043cd40f203f6035d5802c1c9744092c926dfded8dd90ba2195bedaf1db1c917', '0x3430ffc0ee66f09bd08630e63a15957653d52c5099182807008b0cea87dbbc22', NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "delivered-name", "token": "DOT", "target": "5CSqVjRYWKA3PFKzsrutQokKhFZVS7WHRrLFEqtHwtGsQC38", "domainName": "delivered-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3oRbsqqu8EusCRfWCQbZ8C2NeTZNfYgzngaQdGt5Tux3ThRG', '0000000037-043cd-000002', '0000000037-043cd-000002', NULL, 'delivered-name.sub'),
	('stalled-name', 'Processing', 'None', 'HostStalled', NULL, NULL, 'DOT', NULL, NULL, 57, '2026-12-24 09:18:31.6+00', 57, '2026-12-24 09:18:31.6+00', NULL, NULL, '0x76daf0e1e747bad5a9e10a40ed432caa65b4709f2dbf8e652e59f33e90918abb', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "stalled-name", "token": "DOT", "target": "5D8dFtfgggd7SFLUypdyR4eNKgqn3abAZMJ7SvgJKQSzdDs5", "domainName": "stalled-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3p7Pe163JcNwFRfzJNKe8SvRGtqfH1msvBYGqMg5qS8AgtkL', '0000000057-76daf-000002', '0000000057-76daf-000002', NULL, 'stalled-name.sub'),
	('declined-name', 'Processing', 'None', 'HostStalled', 10000000000, NULL, 'DOT', NULL, NULL, 52, '2026-12-24 09:18:13.039+00', 52, '2026-12-24 09:18:13.039+00', 32, false, '0xa07ebc5c4ff6868de92bfee97b9b3c271a17623878d9d98a47b973a567666915', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "declined-name", "token": "KSM", "target": "5HYHDSMPyR8uujKshkipDYDAv8euz1dnGXR4wMvTXetuAkqk", "domainName": "declined-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3tX3bYmkbLtjiufP2JQUvvVDsLeoDSpVdMfEKnvF3ga5E8bL', '0000000052-a07eb-000002', '0000000052-a07eb-000002', NULL, 'declined-name.sub'),
	('accepted-name', 'Processing', 'None', 'HostStalled', 10000000000, NULL, 'DOT', NULL, NULL, 50, '2026-12-24 09:18:13.032+00', 50, '2026-12-24 09:18:13.032+00', 32, false, '0x95fb4778f89f11004914d2b06e5a46cb6eb480040855d4176328de5549c8bb0f', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "accepted-name", "token": "DOT", "target": "5FVzpE4cgXBe3mjTREgSVqSy1629cggUPiB4ZQdNK1KTrEHY", "domainName": "accepted-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3rUmCLUyJSwTrx4xjnN7DDj1xJ22r7sBkYRDwqd9q2zduYmB', '0000000050-95fb4-000002', '0000000050-95fb4-000002', NULL, 'accepted-name.sub'),
	('not-final-name', 'Processing', 'None', NULL, NULL, NULL, 'DOT', NULL, NULL, 64, '2026-12-24 09:25:37.875+00', 64, '2026-12-24 09:25:37.875+00', NULL, NULL, '0x40b7d2ad9487d200f1d7076bff2608835050bcabcf97ece080e5b59f82efc079', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "not-final-name", "token": "DOT", "target": "5CtuLjiqHY33UFp4Rar4bx47VKyhyqNukJEoaTA1bx4wenxA", "domainName": "not-final-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3osfir9BuTnsHS9Zk8XjKLLASXybDGZd78Uxxt9o7yk7iFzp', '0000000064-40b7d-000002', '0000000064-40b7d-000002', NULL, 'not-final-name.sub');

INSERT INTO public.energy_order VALUES
	('pruned-energy', 'Processing', 'None', 'HistoryUnavailable', NULL, NULL, 'DOT', NULL, NULL, 4, '2026-12-24 09:15:26.627+00', 4, '2026-12-24 09:15:26.627+00', NULL, NULL, '0xf1ce6a867363164e7564081959f25f0fe7ec1a71e705b37db3ff9c1e60a86422', NULL, NULL, NULL, NULL, NULL, 10000000000, '{"action": "NRG_GEN", "content": {"opId": "pruned-energy", "token": "DOT", "target": "5FyyPaKJbKonkD6mLCDmPyi7nk5Fr7Dqf4XhXr5QLyUjydKg", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3rxjmgjfDFZcZPSGejuS7MzAjx595YQZ1tmrvH5Bs19v3Htk', '0000000004-f1ce6-000002', '0000000004-f1ce6-000002', NULL),
	('too-large-energy', 'Failed', 'Waiting', 'RefundTooLarge', 100000000, NULL, 'DOT', '{"module": "Energy", "reason": "The purchase names a token that this seller does not take.", "status": "ErrorNrgPaymentTokenInvalid"}', NULL, 20, '2026-12-24 09:16:23.026+00', 20, '2026-12-24 09:16:23.026+00', 12, false, '0xd7d3582be790678e5bd94b3b5914953686e31bde6199cab5ca49643b67583fca', NULL, NULL, NULL, NULL, NULL, 10000000000, '{"action": "NRG_GEN", "content": {"opId": "too-large-energy", "token": "KSM", "target": "5HdFVndA3qgTxTwzy2u5Dbceg5tGbj1U4Qh1bv5GjBg2jVVn", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3tc1su3WfmSHmeHWHaajvythdHt9qACBREwAzM54FDMCnrC7', '0000000020-d7d35-000002', '0000000020-d7d35-000002', NULL),
	('sold-energy', 'Successful', 'None', NULL, 100000000, 19900000000, 'DOT', NULL, NULL, 16, '2026-12-24 09:16:23.004+00', 33, '2026-12-24 09:17:00.671+00', 12, false, '0x030c8c9ab1061b85f8a9cd4587a437b076feb6ed40ef0d77970b5ff6072a4f55', '0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', '0xd3ae0648231a46ed53be614b27489a70c82ac058a12854e2f461b93857688c7e', '0000000033-d3ae0-000001-000001-000000', NULL, NULL, 10000000000, '{"action": "NRG_GEN", "content": {"opId": "sold-energy", "token": "DOT", "target": "5HMJXMiW2CT7cHPevAjX3RUW5Y9LfZMV89EKYuK4x5SWzHMU", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', '{"action": "NRG_GEN_OK", "content": {"opId": "sold-energy", "token": "DOT", "target": "5HMJXMiW2CT7cHPevAjX3RUW5Y9LfZMV89EKYuK4x5SWzHMU", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, '3tL4uU8re8CwRTjAEiRBkokZ2k9DtzYCUyUUwLJrU77h3U4K', '0000000016-030c8-000002', '0000000016-030c8-000002', NULL),
	('refunded-energy', 'Failed', 'Fulfilled', NULL, 100000000, NULL, 'DOT', '{"module": "Energy", "reason": "The purchase names a token that this seller does not take.", "status": "ErrorNrgPaymentTokenInvalid"}', NULL, 18, '2026-12-24 09:16:23.02+00', 33, '2026-12-24 09:17:00.671+00', 12, false, '0x807f99314c22ebf70c6ef46db98a95ec1d9cb75d75a1d7f0a1a00a017c077d30', NULL, NULL, NULL, '0xd3ae0648231a46ed53be614b27489a70c82ac058a12854e2f461b93857688c7e', '0000000033-d3ae0-000001-000003-000001', 10000000000, '{"action": "NRG_GEN", "content": {"opId": "refunded-energy", "token": "KSM", "target": "5GHNc23tm1zisKoJpMZC4kxSEh6ALUtViLMBZHVfEgyJ9sKn", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, '{"action": "NRG_GEN_REFUND_OK", "content": {"opId": "refunded-energy", "token": "KSM", "target": "5GHNc23tm1zisKoJpMZC4kxSEh6ALUtViLMBZHVfEgyJ9sKn", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', '3sG8z8UFNwkYgW8p8uErn9EVBu63Zv5D5AbLwiVSkieUD8AC', '0000000018-807f9-000002', '0000000018-807f9-000002', '0000000033-d3ae0-000016'),
	('declined-energy', 'Processing', 'None', 'HostStalled', 100000000, NULL, 'DOT', NULL, NULL, 53, '2026-12-24 09:18:19.043+00', 53, '2026-12-24 09:18:19.043+00', 32, false, '0xb8e6e0920a7664b6338276528d21cd0511692bc07c6e55828d214afb5073d393', NULL, NULL, NULL, NULL, NULL, 10000000000, '{"action": "NRG_GEN", "content": {"opId": "declined-energy", "token": "KSM", "target": "5GDGuZYeQ7sahW7EpmRjtySsymNe834c23bdY2d5ZaupUhCu", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3sC3Hfy123dQWgSk9K7QcMivvyNXMUFKNsqnvTcs5cazYQFd', '0000000053-b8e6e-000002', '0000000053-b8e6e-000002', NULL),
	('accepted-energy', 'Processing', 'None', 'HostStalled', 100000000, NULL, 'DOT', NULL, NULL, 51, '2026-12-24 09:18:13.035+00', 51, '2026-12-24 09:18:13.035+00', 32, false, '0xd8ab83228cc5d97fdf62f56302b0fdb4ec2601404a637675bdc998f5b575e4f4', NULL, NULL, NULL, NULL, NULL, 10000000000, '{"action": "NRG_GEN", "content": {"opId": "accepted-energy", "token": "DOT", "target": "5C64njBQVm8rbYb4kvJi4XaBfD3DFTX6Q9uYfWi2yC8iPug9", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3o4qAqbm7gtgQiva5TzNmurEcR36Uthokz9i3whpVDotTEgr', '0000000051-d8ab8-000002', '0000000051-d8ab8-000002', NULL),
	('delivered-energy', 'InBlock', 'None', NULL, 100000000, 9900000000, 'DOT', NULL, NULL, 38, '2026-12-24 09:17:17.409+00', 38, '2026-12-24 09:17:17.409+00', 23, false, '0xd3f0a5aabeb808ed457cbd2d51998849e97061fa779247b1cf085eb214dc093f', '0x3430ffc0ee66f09bd08630e63a15957653d52c5099182807008b0cea87dbbc22', NULL, NULL, NULL, NULL, 10000000000, '{"action": "NRG_GEN", "content": {"opId": "delivered-energy", "token": "DOT", "target": "5CRU8bawrwCdoWk7uu4gnXQsBjUV4WnUE6iyk1ofpZN4iGTc", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3oQEWi1JUrxTch5dESkMVugv8wUNHwyBavy98SoTLb3EmbBN', '0000000038-d3f0a-000002', '0000000038-d3f0a-000002', NULL),
	('rejected-energy', 'Failed', 'Waiting', NULL, 100000000, NULL, 'DOT', '{"module": "Energy", "reason": "The purchase names a token that this seller does not take.", "status": "ErrorNrgPaymentTokenInvalid"}', NULL, 40, '2026-12-24 09:17:23.422+00', 40, '2026-12-24 09:17:23.422+00', 23, false, '0xc67bcc89fcc1b69520ebde4521701b883f601c1722f95210ce067febb4503a97', NULL, NULL, NULL, NULL, NULL, 10000000000, '{"action": "NRG_GEN", "content": {"opId": "rejected-energy", "token": "KSM", "target": "5FPo44izmhBqMugg7xQfSn8hLWY5Qr9fiSnQ5fQddX6uotP8", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3rNZSB9MPcwfB62BSW6LAAQkHiXxeHLP5H2ZU6QR9Yn5sLoJ', '0000000040-c67bc-000002', '0000000040-c67bc-000002', NULL),
	('stalled-energy', 'Processing', 'None', 'HostStalled', NULL, NULL, 'DOT', NULL, NULL, 58, '2026-12-24 09:18:31.613+00', 58, '2026-12-24 09:18:31.613+00', NULL, NULL, '0x81da70089389fbd85c769b582c9ae14f6495934a8bf9e3bc8c5c6f868d421265', NULL, NULL, NULL, NULL, NULL, 10000000000, '{"action": "NRG_GEN", "content": {"opId": "stalled-energy", "token": "DOT", "target": "5DJDfNJfPZqWnQUWygSdPcccVmKhxE9ZKYTtyz91epJ9PvpT", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3pGz3Uj21VbLbap2JE8J6ztfSyKbBfLGgNi4NR8oAqyKTYsR', '0000000058-81da7-000002', '0000000058-81da7-000002', NULL),
	('not-final-energy', 'Processing', 'None', NULL, NULL, NULL, 'DOT', NULL, NULL, 65, '2026-12-24 09:25:43.878+00', 65, '2026-12-24 09:25:43.878+00', NULL, NULL, '0x0d21f5031886c5eb737d57791e8cd7e7f233d8c49c524218c553fb9e097ae17b', NULL, NULL, NULL, NULL, NULL, 10000000000, '{"action": "NRG_GEN", "content": {"opId": "not-final-energy", "token": "DOT", "target": "5EQq2CqxsEwfU8CMkRPLtPtResmYLQKvDwnCNoRNHQy9oNxy", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3qPbQKGKVAhVHJXs4y51bnAUc5mRZqWdan2MmER9oSeKs3F4', '0000000065-0d21f-000002', '0000000065-0d21f-000002', NULL);

INSERT INTO public.migrations VALUES
	(1, 1790000000000, 'Data1790000000000'),
	(2, 1790000000001, 'Settlement1790000000001'),
	(3, 1790000000002, 'Webhooks1790000000002');

INSERT INTO public.payment VALUES
	('0000000003-85706-000002', 3, '2026-12-24 09:15:20.622+00', 'domain', 'pruned-name', 'social_t_0::0.1::1::DMN_REG::pruned-name::5Csw6tZj2GDGkP3yZF6hQCUqgcYeAF1DwXQqCoBHNggyRD8B::pruned-name.sub::DOT', 'Received', 'HistoryUnavailable', NULL, '2026-12-24 09:16:22.872+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0000000003-85706-000002', NULL),
	('0000000004-f1ce6-000002', 4, '2026-12-24 09:15:26.627+00', 'energy', 'pruned-energy', 'social_t_0::0.1::1::NRG_GEN::pruned-energy::5FyyPaKJbKonkD6mLCDmPyi7nk5Fr7Dqf4XhXr5QLyUjydKg::10000000000::DOT', 'Received', 'HistoryUnavailable', NULL, '2026-12-24 09:16:22.872+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0000000004-f1ce6-000002', NULL),
	('0000000024-33804-000002', 24, '2026-12-24 09:16:23.046+00', NULL, NULL, NULL, 'Unclaimed', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0000000024-33804-000002', NULL),
	('0000000025-6330d-000002', 25, '2026-12-24 09:16:23.057+00', NULL, NULL, NULL, 'Unclaimed', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0000000025-6330d-000002', NULL),
	('0000000027-bd38f-000002', 27, '2026-12-24 09:16:23.068+00', NULL, NULL, NULL, 'Unclaimed', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0000000027-bd38f-000002', NULL),
	('0000000022-60a76-000002', 22, '2026-12-24 09:16:23.04+00', 'domain', 'registrar-short-name', 'social_t_0::0.1::1::DMN_REG::registrar-short-name::5DHTVqSg2mNGtKN1iPTsNq9kz1C1ASMjn6Gizm1rA7UrFKsd::abcd.sub::DOT', 'Accepted', 'InsufficientFunds', NULL, '2026-12-24 09:16:35.628+00', 1000000000000, 12, '2026-12-24 09:16:29.07+00', false, NULL, NULL, NULL, NULL, NULL, NULL, '0000000022-60a76-000002', NULL),
	('0000000019-aecb3-000002', 19, '2026-12-24 09:16:23.024+00', 'domain', 'too-small-name', 'social_t_0::0.1::1::DMN_REG::too-small-name::5HSazDyDhpNfRwGmvZq8RsNUkDJhHKm1ShdT9cxUeZTnLdkj::too-small-name.sub::DOT', 'Rejected', 'RefundTooSmall', NULL, '2026-12-24 09:16:35.628+00', 10000000000, 12, '2026-12-24 09:16:29.07+00', false, 'ErrorRegPaymentAmountInsufficient', NULL, 17, '0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', '2026-12-24 09:16:42+00', NULL, '0000000019-aecb3-000002', NULL),
	('0000000028-55f36-000002', 28, '2026-12-24 09:16:29.069+00', 'domain', 'unproven-name', 'social_t_0::0.1::1::DMN_REG::unproven-name::5EQ1qKseRbYTKX6eoEUXFpWsoQRaYnGstBEQXUw8AGMfu1vp::unproven-name.sub::DOT', 'Received', 'DeliveryUnproven', NULL, '2026-12-24 09:16:42.17+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0000000028-55f36-000002', NULL),
	('0000000020-d7d35-000002', 20, '2026-12-24 09:16:23.026+00', 'energy', 'too-large-energy', 'social_t_0::0.1::1::NRG_GEN::too-large-energy::5HdFVndA3qgTxTwzy2u5Dbceg5tGbj1U4Qh1bv5GjBg2jVVn::10000000000::KSM', 'Rejected', 'RefundTooLarge', NULL, '2026-12-24 09:16:35.628+00', 100000000, 12, '2026-12-24 09:16:29.07+00', false, 'ErrorNrgPaymentTokenInvalid', NULL, 17, '0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', '2026-12-24 09:16:42+00', NULL, '0000000020-d7d35-000002', NULL),
	('0000000021-abae4-000002', 21, '2026-12-24 09:16:23.027+00', 'domain', 'payer-short-name', 'social_t_0::0.1::1::DMN_REG::payer-short-name::5Cw31P7yPhCeiUqr4adATMym4mDg3GaVVS7atApjbktg1kWK::payer-short-name.sub::KSM', 'Rejected', 'InsufficientFunds', NULL, '2026-12-24 09:16:35.628+00', 10000000000, 12, '2026-12-24 09:16:29.07+00', false, 'ErrorRegPaymentTokenInvalid', NULL, 17, '0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', '2026-12-24 09:16:42+00', NULL, '0000000021-abae4-000002', NULL),
	('0000000015-1d597-000002', 15, '2026-12-24 09:16:22.994+00', 'domain', 'sold-name', 'social_t_0::0.1::1::DMN_REG::sold-name::5GHe4vqTiP2NA3q7fZtG7L9svcHEfZYR3KfQ535e8rAo2yFp::sold-name.sub::DOT', 'Completed', NULL, NULL, '2026-12-24 09:16:35.628+00', 10000000000, 12, '2026-12-24 09:16:29.07+00', false, NULL, NULL, 17, '0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', '2026-12-24 09:16:42+00', NULL, '0000000015-1d597-000002', '0000000033-d3ae0-000001-000000-000001'),
	('0000000016-030c8-000002', 16, '2026-12-24 09:16:23.004+00', 'energy', 'sold-energy', 'social_t_0::0.1::1::NRG_GEN::sold-energy::5HMJXMiW2CT7cHPevAjX3RUW5Y9LfZMV89EKYuK4x5SWzHMU::10000000000::DOT', 'Completed', NULL, NULL, '2026-12-24 09:16:35.628+00', 100000000, 12, '2026-12-24 09:16:29.07+00', false, NULL, NULL, 17, '0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', '2026-12-24 09:16:42+00', NULL, '0000000016-030c8-000002', '0000000033-d3ae0-000001-000001-000001'),
	('0000000017-047af-000002', 17, '2026-12-24 09:16:23.01+00', 'domain', 'refunded-name', 'social_t_0::0.1::1::DMN_REG::refunded-name::5DpStWBE4oT9BxQEyQ59TbipXR5LUAtnJBHNBobwH5LyqyX1::refunded-name.sub::KSM', 'Refunded', NULL, NULL, '2026-12-24 09:16:35.628+00', 10000000000, 12, '2026-12-24 09:16:29.07+00', false, 'ErrorRegPaymentTokenInvalid', NULL, 17, '0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', '2026-12-24 09:16:42+00', NULL, '0000000017-047af-000002', '0000000033-d3ae0-000001-000002-000002'),
	('0000000018-807f9-000002', 18, '2026-12-24 09:16:23.02+00', 'energy', 'refunded-energy', 'social_t_0::0.1::1::NRG_GEN::refunded-energy::5GHNc23tm1zisKoJpMZC4kxSEh6ALUtViLMBZHVfEgyJ9sKn::10000000000::KSM', 'Refunded', NULL, NULL, '2026-12-24 09:16:35.628+00', 100000000, 12, '2026-12-24 09:16:29.07+00', false, 'ErrorNrgPaymentTokenInvalid', NULL, 17, '0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', '2026-12-24 09:16:42+00', NULL, '0000000018-807f9-000002', '0000000033-d3ae0-000001-000003-000002'),
	('0000000026-3320b-000002', 26, '2026-12-24 09:16:23.058+00', NULL, NULL, NULL, 'Refunded', NULL, 'Released', '2026-12-24 09:16:35.628+00', NULL, NULL, NULL, NULL, 'ErrorRefundedByOperator', NULL, 17, '0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', '2026-12-24 09:16:42+00', NULL, '0000000026-3320b-000002', '0000000033-d3ae0-000001-000005-000001'),
	('0000000023-9ccb7-000002', 23, '2026-12-24 09:16:23.045+00', 'domain', 'emptied-name', 'social_t_0::0.1::1::DMN_REG::emptied-name::5CTGT4DdaHcD7NfX7yc3gUA2SCpSvoUNB6SLSyDesw1SDUr2::emptied-name.sub::DOT', 'Rejected', 'RefundFailed', NULL, '2026-12-24 09:16:35.628+00', 10000000000, 12, '2026-12-24 09:16:29.07+00', false, 'ErrorRegPaymentAmountInsufficient', NULL, 17, '0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', '2026-12-24 09:16:42+00', 'Token.BelowMinimum', '0000000023-9ccb7-000002', NULL),
	('0000000037-043cd-000002', 37, '2026-12-24 09:17:17.399+00', 'domain', 'delivered-name', 'social_t_0::0.1::1::DMN_REG::delivered-name::5CSqVjRYWKA3PFKzsrutQokKhFZVS7WHRrLFEqtHwtGsQC38::delivered-name.sub::DOT', 'Delivered', NULL, NULL, '2026-12-24 09:17:23.622+00', 10000000000, 23, '2026-12-24 09:17:23.422+00', false, NULL, NULL, 26, '0x3430ffc0ee66f09bd08630e63a15957653d52c5099182807008b0cea87dbbc22', '2026-12-24 09:17:42.15+00', NULL, '0000000037-043cd-000002', NULL),
	('0000000038-d3f0a-000002', 38, '2026-12-24 09:17:17.409+00', 'energy', 'delivered-energy', 'social_t_0::0.1::1::NRG_GEN::delivered-energy::5CRU8bawrwCdoWk7uu4gnXQsBjUV4WnUE6iyk1ofpZN4iGTc::10000000000::DOT', 'Delivered', NULL, NULL, '2026-12-24 09:17:23.622+00', 100000000, 23, '2026-12-24 09:17:23.422+00', false, NULL, NULL, 26, '0x3430ffc0ee66f09bd08630e63a15957653d52c5099182807008b0cea87dbbc22', '2026-12-24 09:17:42.15+00', NULL, '0000000038-d3f0a-000002', NULL),
	('0000000039-20298-000002', 39, '2026-12-24 09:17:17.414+00', 'domain', 'rejected-name', 'social_t_0::0.1::1::DMN_REG::rejected-name::5FyunuBRo8wZ79FTBSt1Q6rAJerNbW4V43dt3gCZpezvKPnV::rejected-name.sub::KSM', 'Rejected', NULL, NULL, '2026-12-24 09:17:29.805+00', 10000000000, 23, '2026-12-24 09:17:23.422+00', false, 'ErrorRegPaymentTokenInvalid', NULL, 26, '0x3430ffc0ee66f09bd08630e63a15957653d52c5099182807008b0cea87dbbc22', '2026-12-24 09:17:42.15+00', NULL, '0000000039-20298-000002', NULL),
	('0000000040-c67bc-000002', 40, '2026-12-24 09:17:23.422+00', 'energy', 'rejected-energy', 'social_t_0::0.1::1::NRG_GEN::rejected-energy::5FPo44izmhBqMugg7xQfSn8hLWY5Qr9fiSnQ5fQddX6uotP8::10000000000::KSM', 'Rejected', NULL, NULL, '2026-12-24 09:17:36.109+00', 100000000, 23, '2026-12-24 09:17:23.422+00', false, 'ErrorNrgPaymentTokenInvalid', NULL, 29, '0xe45aed181f42f4b2423681483c14c0306185c39f3a1ac9987571cf30317f0e51', '2026-12-24 09:18:00.621+00', NULL, '0000000040-c67bc-000002', NULL),
	('0000000065-0d21f-000002', 65, '2026-12-24 09:25:43.878+00', 'energy', 'not-final-energy', 'social_t_0::0.1::1::NRG_GEN::not-final-energy::5EQq2CqxsEwfU8CMkRPLtPtResmYLQKvDwnCNoRNHQy9oNxy::10000000000::DOT', 'Received', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0000000065-0d21f-000002', NULL),
	('0000000050-95fb4-000002', 50, '2026-12-24 09:18:13.032+00', 'domain', 'accepted-name', 'social_t_0::0.1::1::DMN_REG::accepted-name::5FVzpE4cgXBe3mjTREgSVqSy1629cggUPiB4ZQdNK1KTrEHY::accepted-name.sub::DOT', 'Accepted', 'HostStalled', NULL, '2026-12-24 09:18:19.17+00', 10000000000, 32, '2026-12-24 09:18:19.044+00', false, NULL, NULL, NULL, NULL, NULL, NULL, '0000000050-95fb4-000002', NULL),
	('0000000051-d8ab8-000002', 51, '2026-12-24 09:18:13.035+00', 'energy', 'accepted-energy', 'social_t_0::0.1::1::NRG_GEN::accepted-energy::5C64njBQVm8rbYb4kvJi4XaBfD3DFTX6Q9uYfWi2yC8iPug9::10000000000::DOT', 'Accepted', 'HostStalled', NULL, '2026-12-24 09:18:19.17+00', 100000000, 32, '2026-12-24 09:18:19.044+00', false, NULL, NULL, NULL, NULL, NULL, NULL, '0000000051-d8ab8-000002', NULL),
	('0000000052-a07eb-000002', 52, '2026-12-24 09:18:13.039+00', 'domain', 'declined-name', 'social_t_0::0.1::1::DMN_REG::declined-name::5HYHDSMPyR8uujKshkipDYDAv8euz1dnGXR4wMvTXetuAkqk::declined-name.sub::KSM', 'Declined', 'HostStalled', NULL, '2026-12-24 09:18:25.323+00', 10000000000, 32, '2026-12-24 09:18:19.044+00', false, 'ErrorRegPaymentTokenInvalid', NULL, NULL, NULL, NULL, NULL, '0000000052-a07eb-000002', NULL),
	('0000000053-b8e6e-000002', 53, '2026-12-24 09:18:19.043+00', 'energy', 'declined-energy', 'social_t_0::0.1::1::NRG_GEN::declined-energy::5GDGuZYeQ7sahW7EpmRjtySsymNe834c23bdY2d5ZaupUhCu::10000000000::KSM', 'Declined', 'HostStalled', NULL, '2026-12-24 09:18:31.492+00', 100000000, 32, '2026-12-24 09:18:19.044+00', false, 'ErrorNrgPaymentTokenInvalid', NULL, NULL, NULL, NULL, NULL, '0000000053-b8e6e-000002', NULL),
	('0000000057-76daf-000002', 57, '2026-12-24 09:18:31.6+00', 'domain', 'stalled-name', 'social_t_0::0.1::1::DMN_REG::stalled-name::5D8dFtfgggd7SFLUypdyR4eNKgqn3abAZMJ7SvgJKQSzdDs5::stalled-name.sub::DOT', 'Received', 'HostStalled', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0000000057-76daf-000002', NULL),
	('0000000058-81da7-000002', 58, '2026-12-24 09:18:31.613+00', 'energy', 'stalled-energy', 'social_t_0::0.1::1::NRG_GEN::stalled-energy::5DJDfNJfPZqWnQUWygSdPcccVmKhxE9ZKYTtyz91epJ9PvpT::10000000000::DOT', 'Received', 'HostStalled', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0000000058-81da7-000002', NULL),
	('0000000059-9b82a-000002', 59, '2026-12-24 09:24:37.615+00', 'domain', 'forced-name', 'social_t_0::0.1::1::DMN_REG::forced-name::5EY4QNi6E5PnuYW4vxV85typ2rYJFRHRvSfUoEzTF1DczKer::forced-name.sub::DOT', 'Declined', NULL, 'Forced', NULL, NULL, NULL, NULL, NULL, 'ErrorRefundedByOperator', NULL, NULL, NULL, NULL, NULL, '0000000059-9b82a-000002', NULL),
	('0000000064-40b7d-000002', 64, '2026-12-24 09:25:37.875+00', 'domain', 'not-final-name', 'social_t_0::0.1::1::DMN_REG::not-final-name::5CtuLjiqHY33UFp4Rar4bx47VKyhyqNukJEoaTA1bx4wenxA::not-final-name.sub::DOT', 'Received', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0000000064-40b7d-000002', NULL);

INSERT INTO public.seller_record VALUES
	('0000000033-d3ae0-000001-000000-000001', 33, '0xd3ae0648231a46ed53be614b27489a70c82ac058a12854e2f461b93857688c7e', '2026-12-24 09:17:00.671+00', 'squid/1 0000000015-1d597-000002 delivered price=10000000000 mapped=12,1798103789070 host=17,1798103802000,0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', 'social_t_0::0.1::1::DMN_REG_OK::sold-name::5GHe4vqTiP2NA3q7fZtG7L9svcHEfZYR3KfQ535e8rAo2yFp::sold-name.sub::DOT', '0000000033-d3ae0-000001-000000-000000', NULL, NULL),
	('0000000033-d3ae0-000001-000001-000001', 33, '0xd3ae0648231a46ed53be614b27489a70c82ac058a12854e2f461b93857688c7e', '2026-12-24 09:17:00.671+00', 'squid/1 0000000016-030c8-000002 delivered price=100000000 mapped=12,1798103789070 host=17,1798103802000,0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', 'social_t_0::0.1::1::NRG_GEN_OK::sold-energy::5HMJXMiW2CT7cHPevAjX3RUW5Y9LfZMV89EKYuK4x5SWzHMU::10000000000::DOT', '0000000033-d3ae0-000001-000001-000000', NULL, NULL),
	('0000000033-d3ae0-000001-000002-000002', 33, '0xd3ae0648231a46ed53be614b27489a70c82ac058a12854e2f461b93857688c7e', '2026-12-24 09:17:00.671+00', 'squid/1 0000000017-047af-000002 refunded price=10000000000 mapped=12,1798103789070 error=ErrorRegPaymentTokenInvalid host=17,1798103802000,0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', 'social_t_0::0.1::1::DMN_REG_REFUND_OK::refunded-name::5DpStWBE4oT9BxQEyQ59TbipXR5LUAtnJBHNBobwH5LyqyX1::refunded-name.sub::KSM', '0000000033-d3ae0-000001-000002-000001', NULL, '0000000033-d3ae0-000010'),
	('0000000033-d3ae0-000001-000003-000002', 33, '0xd3ae0648231a46ed53be614b27489a70c82ac058a12854e2f461b93857688c7e', '2026-12-24 09:17:00.671+00', 'squid/1 0000000018-807f9-000002 refunded price=100000000 mapped=12,1798103789070 error=ErrorNrgPaymentTokenInvalid host=17,1798103802000,0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', 'social_t_0::0.1::1::NRG_GEN_REFUND_OK::refunded-energy::5GHNc23tm1zisKoJpMZC4kxSEh6ALUtViLMBZHVfEgyJ9sKn::10000000000::KSM', '0000000033-d3ae0-000001-000003-000001', NULL, '0000000033-d3ae0-000016'),
	('0000000033-d3ae0-000001-000004-000002', 33, '0xd3ae0648231a46ed53be614b27489a70c82ac058a12854e2f461b93857688c7e', '2026-12-24 09:17:00.671+00', 'squid/1 0000000023-9ccb7-000002 refunded price=10000000000 mapped=12,1798103789070 error=ErrorRegPaymentAmountInsufficient host=17,1798103802000,0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', NULL, NULL, 'Token.BelowMinimum', NULL),
	('0000000033-d3ae0-000001-000005-000001', 33, '0xd3ae0648231a46ed53be614b27489a70c82ac058a12854e2f461b93857688c7e', '2026-12-24 09:17:00.671+00', 'squid/1 0000000026-3320b-000002 refunded error=ErrorRefundedByOperator host=17,1798103802000,0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', NULL, NULL, NULL, '0000000033-d3ae0-000023');

INSERT INTO public.transfer VALUES
	('0000000003-85706-000002', '0x857063a5374a6a56881a1261a5d238f582eaf8b006d1cc016a203d0a8f52f72d', '0xffc01e89de1d261547811c73122d29ff3f1fdebd311e109683ba0b89fda07824', 2, 10000000000, 'DOT', '3orhUzz5eBy6ZZPUsnnN7aktdpYXPgBwJMezbEB4tiN9Ucp2', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000004-f1ce6-000002', '0xf1ce6a867363164e7564081959f25f0fe7ec1a71e705b37db3ff9c1e60a86422', '0xac7317683beca93c3bab9a34e5c57cad1bc9b672acdb5fd64ff9e9e6d8be8572', 2, 10000000000, 'DOT', '3rxjmgjfDFZcZPSGejuS7MzAjx595YQZ1tmrvH5Bs19v3Htk', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000015-1d597-000002', '0x1d5977fef65953536d0a13053df7aa80b94e70d3c92f84147d9a4abd7483a668', '0x229ff5fa1790bd63cab172699324053702fc364744fa5e2646923b343115868b', 2, 20000000000, 'DOT', '3sGQT3FpLJnByEAcz7ZvpiRvspH7tzj8Q9uZTU5Resqy6GrJ', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000016-030c8-000002', '0x030c8c9ab1061b85f8a9cd4587a437b076feb6ed40ef0d77970b5ff6072a4f55', '0x246cffda23ce3ffdb5ba9cf57c9c47e56320644cc60551c62b30cc60da735fd6', 2, 20000000000, 'DOT', '3tL4uU8re8CwRTjAEiRBkokZ2k9DtzYCUyUUwLJrU77h3U4K', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000017-047af-000002', '0x047af987a2794ec20c12aff1c76286ea1ebda23cbaa0c5b5dfa00b63211a4da9', '0x7cb09d9313f032918b3c8f33dca0f913534a0024de00be08d9b8da215d9b70f4', 2, 10000000000, 'DOT', '3poDGcbagjCy18jkHwkpAyzsUd5Dhc5Vf1XXaEbio729uP5D', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000018-807f9-000002', '0x807f99314c22ebf70c6ef46db98a95ec1d9cb75d75a1d7f0a1a00a017c077d30', '0x6a183d74c00a0114f4954aaf12ea08f81d116b84ce677f9e1899dfaa318f1e7f', 2, 10000000000, 'DOT', '3sG8z8UFNwkYgW8p8uErn9EVBu63Zv5D5AbLwiVSkieUD8AC', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000019-aecb3-000002', '0xaecb3fc0b6bdf033a6f18cfefc0b87ede7a0355a9dbc4da12940032e8b72873c', '0x3b9b6a8228c95613c24587e5c48b78c33f1a7c0995b0f44a9bfb2d2d1b33eeb0', 2, 500000000, 'DOT', '3tRMNLPaKk8VF7cHF7Wo9FeXhRJaWkwioXscY3xGAb8xQFsh', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000020-d7d35-000002', '0xd7d3582be790678e5bd94b3b5914953686e31bde6199cab5ca49643b67583fca', '0xe7dc0cf9fcabd1077300641e9fd09e40edea4cfd0666fc3e5e118990a64dd5a8', 2, 5000000000000, 'DOT', '3tc1su3WfmSHmeHWHaajvythdHt9qACBREwAzM54FDMCnrC7', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000021-abae4-000002', '0xabae464ca8af413d0b0bc3dd0232855baa1631375f00b2240dbf3994a5f4ac7f', '0x808d9da600698e22a86f790e783c6e1a4789672a0c37cfbc9db385254fc73076', 2, 3000000000000, 'DOT', '3ouoPVYL1cxUXfBMP8JqAkFp1yDZGhmCrGMkGbpX7nZr566a', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000022-60a76-000002', '0x60a767949ceca3fb8d22c34b775333b781b2cefb4820bcdcd4fbbb3cf100d757', '0x5bab36b3dd0c2f87393afe0748da8a265007771db62e7df44f6e28a58aef7e48', 2, 1000000000000, 'DOT', '3pGDsws2eh86hVhX2w9Y6DRowDBtPsYT8vWtPC1dg9A2Jdm9', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000023-9ccb7-000002', '0x9ccb7a6188d09b3077bc79a8c3bef041468f3101acebd3eb6e9d94835a4ab9b5', '0x12de6d1e200e5a4840e500af6c2f7609fc462be3ee9ac1aeffbb0271470eaf9e', 2, 5000000000, 'DOT', '3oS2qAdzCDN2vZ12SXHiPrS5PQpLAEf5XvgVqQDSPxgcGwZZ', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000024-33804-000002', '0x3380463ca4d52e80a36218b90f8644d20798fb9f50e592a618033697247845ed', '0x05ee447d62c48582b5b05190fe7c36493b39a52e97faf9db575f15889817f8ab', 2, 10000000000, 'DOT', '3oEpATSEDtk7wUJrtoFHS6Z3LyfKTAwEdHuqnf6NoX4CFiud', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000025-6330d-000002', '0x6330d7b60cf8a1cccbb9dae2d41b377c6c2fc2bd976407e1c5112f9e9dcb9e94', '0xeed7073e195857926a3a4936efda33df1181da85eab6fe767183bfe48359ff0a', 2, 10000000000, 'DOT', '3prYAuKy4wwZrc1cxazvyhXVpYb5eQcrm48Nh1LK5JEL6h1E', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000026-3320b-000002', '0x3320b538f1af6bb62e484d42751f8dfb1e7ab8ade240feb3292d43eff2e4ca69', '0x844637834c7ec00fd6dd85993d7bf06990988bc7a484eabe2fe6e99eb9752f9a', 2, 30000000000, 'DOT', '3qQS2SaSGQk4qkBVrnS5Sbr9uu1wLY6jRmKqVUxH7o14eSJy', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000027-bd38f-000002', '0xbd38fdaffd40fc2daed22652105ab8774e0b0dc875c84966e1c2e4ce42fd928a', '0x3f15153940fca7ef76cc6c53beda8cc1393727611578ea5bb5142251a30d5563', 2, 10000000000, 'DOT', '3tAB9WiKDVj2c1muJGjpr4VpHea8r8n8mtMEM213GZk2rRJJ', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000028-55f36-000002', '0x55f36de48358cb433e39b6172a9a7e8781f9af7d8c23a38737004bb1a7163aa1', '0x4cb25558d6c0ee6ef2b3b4d62d23614e340fbfd2b245729b9c060786c90b702e', 2, 10000000000, 'DOT', '3qNnDSJ13XJH8hSA7nAByCnvkcRTnDTbF1UZuuvugJ2qxTsa', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000033-d3ae0-000010', '0xd3ae0648231a46ed53be614b27489a70c82ac058a12854e2f461b93857688c7e', '0xa25239250b426ef0ccdd771c199653c39b9512a71378a108c939f841731f7045', 10, 10000000000, 'DOT', '3r6CnZqVZbuopkoSaXbi54aCzL1jvr4CfoTioXCCDDyjAeVz', '3poDGcbagjCy18jkHwkpAyzsUd5Dhc5Vf1XXaEbio729uP5D'),
	('0000000033-d3ae0-000016', '0xd3ae0648231a46ed53be614b27489a70c82ac058a12854e2f461b93857688c7e', '0xa25239250b426ef0ccdd771c199653c39b9512a71378a108c939f841731f7045', 16, 10000000000, 'DOT', '3r6CnZqVZbuopkoSaXbi54aCzL1jvr4CfoTioXCCDDyjAeVz', '3sG8z8UFNwkYgW8p8uErn9EVBu63Zv5D5AbLwiVSkieUD8AC'),
	('0000000033-d3ae0-000023', '0xd3ae0648231a46ed53be614b27489a70c82ac058a12854e2f461b93857688c7e', '0xa25239250b426ef0ccdd771c199653c39b9512a71378a108c939f841731f7045', 23, 30000000000, 'DOT', '3r6CnZqVZbuopkoSaXbi54aCzL1jvr4CfoTioXCCDDyjAeVz', '3qQS2SaSGQk4qkBVrnS5Sbr9uu1wLY6jRmKqVUxH7o14eSJy'),
	('0000000037-043cd-000002', '0x043cd40f203f6035d5802c1c9744092c926dfded8dd90ba2195bedaf1db1c917', '0x1438a66b0eb1432f98f9cdca8eead60eac3326ccb5fd0f0f850619db57620e2b', 2, 10000000000, 'DOT', '3oRbsqqu8EusCRfWCQbZ8C2NeTZNfYgzngaQdGt5Tux3ThRG', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000038-d3f0a-000002', '0xd3f0a5aabeb808ed457cbd2d51998849e97061fa779247b1cf085eb214dc093f', '0x7d6db21aa3c79480b152068ed2fdd1c696cfc3e304c38e352819980cf608626c', 2, 10000000000, 'DOT', '3oQEWi1JUrxTch5dESkMVugv8wUNHwyBavy98SoTLb3EmbBN', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000039-20298-000002', '0x20298a50f10f79ae23901b8961e4186c0b56ca455a7a48baf4914f20d78e60b1', '0x665bb726be63760d5b13ecddea9220e6281407345372b5e6e3176eca9dce1e93', 2, 10000000000, 'DOT', '3rxgB1bnR4hNvKaxVzZg7V8DFrrFpwFCQst3S7CMLgg6NrZW', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000040-c67bc-000002', '0xc67bcc89fcc1b69520ebde4521701b883f601c1722f95210ce067febb4503a97', '0x3a252c3514eb99106c10ea91fef6923491168a5205ab490cbb81cb5c8679e566', 2, 10000000000, 'DOT', '3rNZSB9MPcwfB62BSW6LAAQkHiXxeHLP5H2ZU6QR9Yn5sLoJ', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000050-95fb4-000002', '0x95fb4778f89f11004914d2b06e5a46cb6eb480040855d4176328de5549c8bb0f', '0x6f73997ecbded004b145d18b07a1334f496088c1488cad2e8f3f33ddd9c88196', 2, 10000000000, 'DOT', '3rUmCLUyJSwTrx4xjnN7DDj1xJ22r7sBkYRDwqd9q2zduYmB', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000051-d8ab8-000002', '0xd8ab83228cc5d97fdf62f56302b0fdb4ec2601404a637675bdc998f5b575e4f4', '0x71de84a4d6229f709076f9cb7f1e616993520095f2f3e7d73f6080430f599d40', 2, 10000000000, 'DOT', '3o4qAqbm7gtgQiva5TzNmurEcR36Uthokz9i3whpVDotTEgr', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000052-a07eb-000002', '0xa07ebc5c4ff6868de92bfee97b9b3c271a17623878d9d98a47b973a567666915', '0xd99c453e5f7e8ee7dc50e93f1e7d6364f33c028bf64aaeb9c28fe48bacfda7db', 2, 10000000000, 'DOT', '3tX3bYmkbLtjiufP2JQUvvVDsLeoDSpVdMfEKnvF3ga5E8bL', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000053-b8e6e-000002', '0xb8e6e0920a7664b6338276528d21cd0511692bc07c6e55828d214afb5073d393', '0x5f45f2404ae37168ab5d2381914cee46babc442c4e3c3a187e1f2d8a2105f49a', 2, 10000000000, 'DOT', '3sC3Hfy123dQWgSk9K7QcMivvyNXMUFKNsqnvTcs5cazYQFd', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000057-76daf-000002', '0x76daf0e1e747bad5a9e10a40ed432caa65b4709f2dbf8e652e59f33e90918abb', '0xb89045dd4d162b062cc8275453737c6f5726787c76e5db6e345b25e0cba114ce', 2, 10000000000, 'DOT', '3p7Pe163JcNwFRfzJNKe8SvRGtqfH1msvBYGqMg5qS8AgtkL', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000058-81da7-000002', '0x81da70089389fbd85c769b582c9ae14f6495934a8bf9e3bc8c5c6f868d421265', '0x8feb706a2191b191842a5bade00012aac387aae34b9a87e3855ab47922b03d28', 2, 10000000000, 'DOT', '3pGz3Uj21VbLbap2JE8J6ztfSyKbBfLGgNi4NR8oAqyKTYsR', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000059-9b82a-000002', '0x9b82af2172f0a6f722e5c16c84d9e0236e620adbfc16bbad30abd264f9632dd7', '0x67c8c96cb15e35b1128268d3aaa5cb41eac6c89fa4539c4f6a317540d71e9793', 2, 10000000000, 'DOT', '3qWpnV8Sr19ciiqaFWAnoHFrz4YBUrU9HGueBfzEm2to3hmn', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000064-40b7d-000002', '0x40b7d2ad9487d200f1d7076bff2608835050bcabcf97ece080e5b59f82efc079', '0x0c701cd824dbe2ca72afff86a51945d12d2aba1b7228532a67d80e21ccb5cf4a', 2, 10000000000, 'DOT', '3osfir9BuTnsHS9Zk8XjKLLASXybDGZd78Uxxt9o7yk7iFzp', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu'),
	('0000000065-0d21f-000002', '0x0d21f5031886c5eb737d57791e8cd7e7f233d8c49c524218c553fb9e097ae17b', '0xa4940ed6ff149630afec82d02497a8f9da9705424902ce14c4e4db6b98e2d135', 2, 10000000000, 'DOT', '3qPbQKGKVAhVHJXs4y51bnAUc5mRZqWdan2MmER9oSeKs3F4', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu');

INSERT INTO public.unclaimed_payment VALUES
	('0000000024-33804-000002', 'NoRemark', NULL, 'None', '0000000024-33804-000002', '0000000024-33804-000002', NULL),
	('0000000025-6330d-000002', 'InvalidRemark', 'it''s "no" purchase, ünïcode; \ and all', 'None', '0000000025-6330d-000002', '0000000025-6330d-000002', NULL),
	('0000000027-bd38f-000002', 'DuplicateOpId', 'social_t_0::0.1::1::DMN_REG::sold-name::5HBQmQHxbZyCnqSPyj4A8gDmLSaFchbRR474xb1FkY4ro19z::duplicate.sub::DOT', 'None', '0000000027-bd38f-000002', '0000000027-bd38f-000002', NULL),
	('0000000026-3320b-000002', 'NoRemark', NULL, 'Fulfilled', '0000000026-3320b-000002', '0000000026-3320b-000002', '0000000033-d3ae0-000023');

INSERT INTO settlement.deployment VALUES
	(true, '{"basis": {"payers": ["0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a"], "protName": "social_t_0", "treasury": "0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b", "startBlock": 0, "destination": "1"}, "token": {"name": "DOT", "decimals": 10}, "hostGenesis": "0xbf1055f84dc86840313add974572259470cdfaffc4f2750d23a954e45f7c745a", "sellerPrefix": 0, "sellerGenesis": "0x9ee4daaf069106a315a7f038292022278e1a85437afffe9e7142124da3c669b7"}');

INSERT INTO settlement.heartbeat VALUES
	(true, '{"at": 1798104343968, "offer": {"HOST_TLDS": "polka,sub", "ENERGY_MAX": "10000000000000", "ENERGY_MIN": "0", "HOST_CHAIN": "1", "PRICE_FACTOR": 0.01, "ENERGY_ENABLED": "true", "SELLER_TREASURY": "0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b", "REMARK_PROT_NAME": "social_t_0"}, "seller": {"signer": {"account": "0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a", "balance": "1947858603158"}, "readHeight": 63, "finalizedTime": 1798104337874, "finalizedHeight": 63}, "problems": [{"code": "ProcessorDown", "message": "The processor is not running."}]}');

INSERT INTO settlement.host_coverage VALUES
	('0xfa12ff59f5802764c7042c5bc8e5894ea898beb0796819594f5cc70346360e2a', '{"to": {"nonce": 5, "height": 32}, "from": {"nonce": 1, "height": 8}, "since": 1798103762644}');

INSERT INTO settlement.host_record VALUES
	('0000000028-55f36-000002', 13, 0, '0xe6d71abb48a4d609f701b0b111c15f41bac79ccfb606a6e8387edc3877ab4333', '2026-12-24 09:16:29.449+00', 'squid/1 0000000028-55f36-000002 delivered', 'unproven', NULL),
	('0000000015-1d597-000002', 17, 0, '0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', '2026-12-24 09:16:42+00', 'squid/1 0000000015-1d597-000002 delivered price=10000000000 mapped=12,1798103789070', 'done', NULL),
	('0000000016-030c8-000002', 17, 1, '0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', '2026-12-24 09:16:42+00', 'squid/1 0000000016-030c8-000002 delivered price=100000000 mapped=12,1798103789070', 'done', NULL),
	('0000000017-047af-000002', 17, 2, '0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', '2026-12-24 09:16:42+00', 'squid/1 0000000017-047af-000002 rejected price=10000000000 mapped=12,1798103789070 error=ErrorRegPaymentTokenInvalid', 'done', NULL),
	('0000000018-807f9-000002', 17, 3, '0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', '2026-12-24 09:16:42+00', 'squid/1 0000000018-807f9-000002 rejected price=100000000 mapped=12,1798103789070 error=ErrorNrgPaymentTokenInvalid', 'done', NULL),
	('0000000019-aecb3-000002', 17, 4, '0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', '2026-12-24 09:16:42+00', 'squid/1 0000000019-aecb3-000002 rejected price=10000000000 mapped=12,1798103789070 error=ErrorRegPaymentAmountInsufficient', 'done', NULL),
	('0000000020-d7d35-000002', 17, 5, '0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', '2026-12-24 09:16:42+00', 'squid/1 0000000020-d7d35-000002 rejected price=100000000 mapped=12,1798103789070 error=ErrorNrgPaymentTokenInvalid', 'done', NULL),
	('0000000021-abae4-000002', 17, 6, '0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', '2026-12-24 09:16:42+00', 'squid/1 0000000021-abae4-000002 rejected price=10000000000 mapped=12,1798103789070 error=ErrorRegPaymentTokenInvalid', 'done', NULL),
	('0000000023-9ccb7-000002', 17, 7, '0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', '2026-12-24 09:16:42+00', 'squid/1 0000000023-9ccb7-000002 rejected price=10000000000 mapped=12,1798103789070 error=ErrorRegPaymentAmountInsufficient', 'done', NULL),
	('0000000026-3320b-000002', 17, 8, '0xdd19729809d759bdd6f7c7975081d7e22c81e8c12f946734b9701603b4b6d0d7', '2026-12-24 09:16:42+00', 'squid/1 0000000026-3320b-000002 rejected error=ErrorRefundedByOperator', 'done', NULL),
	('0000000037-043cd-000002', 26, 0, '0x3430ffc0ee66f09bd08630e63a15957653d52c5099182807008b0cea87dbbc22', '2026-12-24 09:17:42.15+00', 'squid/1 0000000037-043cd-000002 delivered price=10000000000 mapped=23,1798103843422', 'done', NULL),
	('0000000038-d3f0a-000002', 26, 1, '0x3430ffc0ee66f09bd08630e63a15957653d52c5099182807008b0cea87dbbc22', '2026-12-24 09:17:42.15+00', 'squid/1 0000000038-d3f0a-000002 delivered price=100000000 mapped=23,1798103843422', 'done', NULL),
	('0000000039-20298-000002', 26, 2, '0x3430ffc0ee66f09bd08630e63a15957653d52c5099182807008b0cea87dbbc22', '2026-12-24 09:17:42.15+00', 'squid/1 0000000039-20298-000002 rejected price=10000000000 mapped=23,1798103843422 error=ErrorRegPaymentTokenInvalid', 'done', NULL),
	('0000000040-c67bc-000002', 29, 0, '0xe45aed181f42f4b2423681483c14c0306185c39f3a1ac9987571cf30317f0e51', '2026-12-24 09:18:00.621+00', 'squid/1 0000000040-c67bc-000002 rejected price=100000000 mapped=23,1798103843422 error=ErrorNrgPaymentTokenInvalid', 'done', NULL);

INSERT INTO settlement.outbox VALUES
	('seller', '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a', 1, 1002005, 171, '0x0d11840086ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a012442ec734417674d086b4035f421bb486b115c0d1067d1a2c494d5bd6482c628b73b6a04943b9282b2eee6b04cb7417a23afb84237371c337fe45fd20f883c85b6020400001a040c1a02080000e501736f6369616c5f745f303a3a302e313a3a313a3a444d4e5f5245475f4f4b3a3a64656c6976657265642d6e616d653a3a35435371566a5259574b413350464b7a73727574516f6b4b68465a565337574852724c464571744877744773514333383a3a64656c6976657265642d6e616d652e7375623a3a444f540000b10273717569642f3120303030303030303033372d30343363642d3030303030322064656c6976657265642070726963653d3130303030303030303030206d61707065643d32332c3137393831303338343334323220686f73743d32362c313739383130333836323135302c3078333433306666633065653636663039626430383633306536336131353935373635336435326335303939313832383037303038623063656138376462626332321a02080000d101736f6369616c5f745f303a3a302e313a3a313a3a4e52475f47454e5f4f4b3a3a64656c6976657265642d656e657267793a3a3543525538626177727743646f576b37757534676e585173426a555634576e55453669796b316f66705a4e34694754633a3a31303030303030303030303a3a444f540000a90273717569642f3120303030303030303033382d64336630612d3030303030322064656c6976657265642070726963653d313030303030303030206d61707065643d32332c3137393831303338343334323220686f73743d32362c313739383130333836323135302c3078333433306666633065653636663039626430383633306536336131353935373635336435326335303939313832383037303038623063656138376462626332321a020c050300ad48e238ed25c7995feea088e8408042a28d7ca66fad48ddcca53c2943ce124e0700e40b54020000f901736f6369616c5f745f303a3a302e313a3a313a3a444d4e5f5245475f524546554e445f4f4b3a3a72656a65637465642d6e616d653a3a354679756e7542526f38775a3739465442537431513672414a65724e62573456343364743367435a70657a764b506e563a3a72656a65637465642d6e616d652e7375623a3a4b534d0000350373717569642f3120303030303030303033392d32303239382d30303030303220726566756e6465642070726963653d3130303030303030303030206d61707065643d32332c31373938313033383433343232206572726f723d4572726f725265675061796d656e74546f6b656e496e76616c696420686f73743d32362c313739383130333836323135302c307833343330666663306565363666303962643038363330653633613135393537363533643532633530393931383238303730303862306365613837646262633232'),
	('host', '0xfa12ff59f5802764c7042c5bc8e5894ea898beb0796819594f5cc70346360e2a', 5, 45, 160, '0x15088400fa12ff59f5802764c7042c5bc8e5894ea898beb0796819594f5cc70346360e2a016aa2f9e1fb75cfc413f01b08cc04d43ff9180a1b048a6656d2fd793b196a512a116ef2d4ca21e061e029ade0c80574283f05563233027efe821c7adff13cae8a060214001c040c1c02083c00010097feebb930073ad56891ec5549d142f8c360d1ec6d4abeec0ab7acdf03af1fc04461636365707465642d6e616d652e73756200a019280000004d0173717569642f3120303030303030303035302d39356662342d3030303030322064656c6976657265642070726963653d3130303030303030303030206d61707065643d33322c313739383130333839393034341c02083d01000109b5804ac8b28b9f5ce7b97fe7c58f013570e863e9226a166d8bb86893d50a00e40b540200000000000000000000000000450173717569642f3120303030303030303035312d64386162382d3030303030322064656c6976657265642070726963653d313030303030303030206d61707065643d33322c313739383130333839393034341c02040000d10173717569642f3120303030303030303035322d61303765622d3030303030322072656a65637465642070726963653d3130303030303030303030206d61707065643d33322c31373938313033383939303434206572726f723d4572726f725265675061796d656e74546f6b656e496e76616c6964');

INSERT INTO settlement.record_cursor VALUES
	('0000000033-d3ae0-000001-000005-000001');

INSERT INTO settlement.refund_request VALUES
	('0000000019-aecb3-000002', false);

INSERT INTO squid_processor.hot_block VALUES
	(64, '0x40b7d2ad9487d200f1d7076bff2608835050bcabcf97ece080e5b59f82efc079'),
	(65, '0x0d21f5031886c5eb737d57791e8cd7e7f233d8c49c524218c553fb9e097ae17b');

INSERT INTO squid_processor.hot_change_log VALUES
	(64, 0, '{"id": "3osfir9BuTnsHS9Zk8XjKLLASXybDGZd78Uxxt9o7yk7iFzp", "kind": "insert", "table": "account"}'),
	(64, 1, '{"id": "not-final-name.sub", "kind": "insert", "table": "domain"}'),
	(64, 2, '{"id": "0000000064-40b7d-000002", "kind": "insert", "table": "transfer"}'),
	(64, 3, '{"id": "0000000064-40b7d-000002", "kind": "insert", "table": "payment"}'),
	(64, 4, '{"id": "not-final-name", "kind": "insert", "table": "domain_registration_order"}'),
	(65, 0, '{"id": "3qPbQKGKVAhVHJXs4y51bnAUc5mRZqWdan2MmER9oSeKs3F4", "kind": "insert", "table": "account"}'),
	(65, 1, '{"id": "0000000065-0d21f-000002", "kind": "insert", "table": "transfer"}'),
	(65, 2, '{"id": "0000000065-0d21f-000002", "kind": "insert", "table": "payment"}'),
	(65, 3, '{"id": "not-final-energy", "kind": "insert", "table": "energy_order"}');

INSERT INTO squid_processor.status VALUES
	(0, 63, '0xd806c620de0d429e3350047269ecd56cae4230e8b790387792701f52e22dbc4d', 27);

INSERT INTO webhook.event VALUES
	('held_0000000003-85706-000002_HistoryUnavailable', NULL, NULL, 0, NULL),
	('held_0000000004-f1ce6-000002_HistoryUnavailable', NULL, NULL, 0, NULL),
	('held_0000000022-60a76-000002_InsufficientFunds', NULL, NULL, 0, NULL),
	('held_0000000028-55f36-000002_DeliveryUnproven', NULL, NULL, 0, NULL),
	('delivered_0000000015-1d597-000002', NULL, NULL, 0, NULL),
	('held_0000000019-aecb3-000002_RefundTooSmall', NULL, NULL, 0, NULL),
	('delivered_0000000016-030c8-000002', NULL, NULL, 0, NULL),
	('refunded_0000000017-047af-000002', NULL, NULL, 0, NULL),
	('held_0000000023-9ccb7-000002_RefundFailed', NULL, NULL, 0, NULL),
	('refunded_0000000018-807f9-000002', NULL, NULL, 0, NULL),
	('refunded_0000000026-3320b-000002', NULL, NULL, 0, NULL),
	('delivered_0000000038-d3f0a-000002', '{"id":"delivered_0000000038-d3f0a-000002","type":"payment.delivered","timestamp":"2026-12-24T09:17:54.508Z","data":{"id":"0000000038-d3f0a-000002","paidAt":"2026-12-24T09:17:17.409Z","block":38,"extrinsicHash":"0x7d6db21aa3c79480b152068ed2fdd1c696cfc3e304c38e352819980cf608626c","paidBy":"1MmGvr1iiU7F3kdsY7gvgF23MU8kpLcJbTTuJo2NePatg4F","amountTokens":"1","token":"DOT","amountPlanck":"10000000000","pricePlanck":"100000000","product":"energy","opId":"delivered-energy","item":"10000000000","target":"5CRU8bawrwCdoWk7uu4gnXQsBjUV4WnUE6iyk1ofpZN4iGTc","state":"Delivered","holdReason":null,"unclaimedReason":null,"error":null,"errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":"2026-12-24T09:17:42.150Z","decidedAtBlock":26,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::NRG_GEN::delivered-energy::5CRU8bawrwCdoWk7uu4gnXQsBjUV4WnUE6iyk1ofpZN4iGTc::10000000000::DOT"}}', '2026-12-24 09:25:52.718+00', 6, 'HTTP 503'),
	('held_0000000020-d7d35-000002_RefundTooLarge', NULL, NULL, 0, NULL),
	('held_0000000021-abae4-000002_InsufficientFunds', NULL, NULL, 0, NULL),
	('delivered_0000000037-043cd-000002', '{"id":"delivered_0000000037-043cd-000002","type":"payment.delivered","timestamp":"2026-12-24T09:17:54.508Z","data":{"id":"0000000037-043cd-000002","paidAt":"2026-12-24T09:17:17.399Z","block":37,"extrinsicHash":"0x1438a66b0eb1432f98f9cdca8eead60eac3326ccb5fd0f0f850619db57620e2b","paidBy":"1P8e4gcN6RWpnLWqVxtYxaUYsZ98R4RWM4jQ8seVyJPaVar","amountTokens":"1","token":"DOT","amountPlanck":"10000000000","pricePlanck":"10000000000","product":"domain","opId":"delivered-name","item":"delivered-name.sub","target":"5CSqVjRYWKA3PFKzsrutQokKhFZVS7WHRrLFEqtHwtGsQC38","state":"Delivered","holdReason":null,"unclaimedReason":null,"error":null,"errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":"2026-12-24T09:17:42.150Z","decidedAtBlock":26,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::DMN_REG::delivered-name::5CSqVjRYWKA3PFKzsrutQokKhFZVS7WHRrLFEqtHwtGsQC38::delivered-name.sub::DOT"}}', '2026-12-24 09:25:52.711+00', 6, 'HTTP 503'),
	('held_0000000050-95fb4-000002_HostStalled', '{"id":"held_0000000050-95fb4-000002_HostStalled","type":"payment.held","timestamp":"2026-12-24T09:24:37.779Z","data":{"id":"0000000050-95fb4-000002","paidAt":"2026-12-24T09:18:13.032Z","block":50,"extrinsicHash":"0x6f73997ecbded004b145d18b07a1334f496088c1488cad2e8f3f33ddd9c88196","paidBy":"14SHxZKgYJT7VJjyNsjSdzH7ri1oJzEcUCuYihcis6Lz2jCY","amountTokens":"1","token":"DOT","amountPlanck":"10000000000","pricePlanck":"10000000000","product":"domain","opId":"accepted-name","item":"accepted-name.sub","target":"5FVzpE4cgXBe3mjTREgSVqSy1629cggUPiB4ZQdNK1KTrEHY","state":"Accepted","holdReason":"HostStalled","unclaimedReason":null,"error":null,"errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":null,"decidedAtBlock":null,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::DMN_REG::accepted-name::5FVzpE4cgXBe3mjTREgSVqSy1629cggUPiB4ZQdNK1KTrEHY::accepted-name.sub::DOT"}}', '2026-12-24 09:25:59.781+00', 6, 'HTTP 503'),
	('held_0000000051-d8ab8-000002_HostStalled', '{"id":"held_0000000051-d8ab8-000002_HostStalled","type":"payment.held","timestamp":"2026-12-24T09:24:37.779Z","data":{"id":"0000000051-d8ab8-000002","paidAt":"2026-12-24T09:18:13.035Z","block":51,"extrinsicHash":"0x71de84a4d6229f709076f9cb7f1e616993520095f2f3e7d73f6080430f599d40","paidBy":"12Mw4SUMYQL35baiZMiCgQLWq2rwm5EUee2pohPXHAEaBbo","amountTokens":"1","token":"DOT","amountPlanck":"10000000000","pricePlanck":"100000000","product":"energy","opId":"accepted-energy","item":"10000000000","target":"5C64njBQVm8rbYb4kvJi4XaBfD3DFTX6Q9uYfWi2yC8iPug9","state":"Accepted","holdReason":"HostStalled","unclaimedReason":null,"error":null,"errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":null,"decidedAtBlock":null,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::NRG_GEN::accepted-energy::5C64njBQVm8rbYb4kvJi4XaBfD3DFTX6Q9uYfWi2yC8iPug9::10000000000::DOT"}}', '2026-12-24 09:25:59.783+00', 6, 'HTTP 503'),
	('held_0000000058-81da7-000002_HostStalled', '{"id":"held_0000000058-81da7-000002_HostStalled","type":"payment.held","timestamp":"2026-12-24T09:24:43.826Z","data":{"id":"0000000058-81da7-000002","paidAt":"2026-12-24T09:18:31.613Z","block":58,"extrinsicHash":"0x8feb706a2191b191842a5bade00012aac387aae34b9a87e3855ab47922b03d28","paidBy":"12EWohZjFM6zDwV2wKVdXmSmMPKMeXhhQ3CP9H8NCuKfaLaB","amountTokens":"1","token":"DOT","amountPlanck":"10000000000","pricePlanck":null,"product":"energy","opId":"stalled-energy","item":"10000000000","target":"5DJDfNJfPZqWnQUWygSdPcccVmKhxE9ZKYTtyz91epJ9PvpT","state":"Received","holdReason":"HostStalled","unclaimedReason":null,"error":null,"errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":null,"decidedAtBlock":null,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::NRG_GEN::stalled-energy::5DJDfNJfPZqWnQUWygSdPcccVmKhxE9ZKYTtyz91epJ9PvpT::10000000000::DOT"}}', '2026-12-24 09:25:59.792+00', 6, 'HTTP 503'),
	('held_0000000057-76daf-000002_HostStalled', '{"id":"held_0000000057-76daf-000002_HostStalled","type":"payment.held","timestamp":"2026-12-24T09:24:37.779Z","data":{"id":"0000000057-76daf-000002","paidAt":"2026-12-24T09:18:31.600Z","block":57,"extrinsicHash":"0xb89045dd4d162b062cc8275453737c6f5726787c76e5db6e345b25e0cba114ce","paidBy":"124vQDvkYTtasnLzwTgyZDUXBJqRjt9Jdr2bcDfesVUWoexp","amountTokens":"1","token":"DOT","amountPlanck":"10000000000","pricePlanck":null,"product":"domain","opId":"stalled-name","item":"stalled-name.sub","target":"5D8dFtfgggd7SFLUypdyR4eNKgqn3abAZMJ7SvgJKQSzdDs5","state":"Received","holdReason":"HostStalled","unclaimedReason":null,"error":null,"errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":null,"decidedAtBlock":null,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::DMN_REG::stalled-name::5D8dFtfgggd7SFLUypdyR4eNKgqn3abAZMJ7SvgJKQSzdDs5::stalled-name.sub::DOT"}}', '2026-12-24 09:25:59.8+00', 6, 'HTTP 503'),
	('held_0000000052-a07eb-000002_HostStalled', '{"id":"held_0000000052-a07eb-000002_HostStalled","type":"payment.held","timestamp":"2026-12-24T09:24:37.779Z","data":{"id":"0000000052-a07eb-000002","paidAt":"2026-12-24T09:18:13.039Z","block":52,"extrinsicHash":"0xd99c453e5f7e8ee7dc50e93f1e7d6364f33c028bf64aaeb9c28fe48bacfda7db","paidBy":"16UaMmcTqCQPMGLPfPmpMh3KmkeZgKBvM29Z6eup5jvRM4vM","amountTokens":"1","token":"DOT","amountPlanck":"10000000000","pricePlanck":"10000000000","product":"domain","opId":"declined-name","item":"declined-name.sub","target":"5HYHDSMPyR8uujKshkipDYDAv8euz1dnGXR4wMvTXetuAkqk","state":"Declined","holdReason":"HostStalled","unclaimedReason":null,"error":"ErrorRegPaymentTokenInvalid","errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":null,"decidedAtBlock":null,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::DMN_REG::declined-name::5HYHDSMPyR8uujKshkipDYDAv8euz1dnGXR4wMvTXetuAkqk::declined-name.sub::KSM"}}', '2026-12-24 09:25:59.788+00', 6, 'HTTP 503'),
	('held_0000000053-b8e6e-000002_HostStalled', '{"id":"held_0000000053-b8e6e-000002_HostStalled","type":"payment.held","timestamp":"2026-12-24T09:24:37.779Z","data":{"id":"0000000053-b8e6e-000002","paidAt":"2026-12-24T09:18:19.043Z","block":53,"extrinsicHash":"0x5f45f2404ae37168ab5d2381914cee46babc442c4e3c3a187e1f2d8a2105f49a","paidBy":"159a3toiFu94937knQUk38H2qPNHpLck6YL7hKcS7fwLfMgf","amountTokens":"1","token":"DOT","amountPlanck":"10000000000","pricePlanck":"100000000","product":"energy","opId":"declined-energy","item":"10000000000","target":"5GDGuZYeQ7sahW7EpmRjtySsymNe834c23bdY2d5ZaupUhCu","state":"Declined","holdReason":"HostStalled","unclaimedReason":null,"error":"ErrorNrgPaymentTokenInvalid","errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":null,"decidedAtBlock":null,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::NRG_GEN::declined-energy::5GDGuZYeQ7sahW7EpmRjtySsymNe834c23bdY2d5ZaupUhCu::10000000000::KSM"}}', '2026-12-24 09:25:59.797+00', 6, 'HTTP 503'),
	('held_0000000059-9b82a-000002_HostStalled', '{"id":"held_0000000059-9b82a-000002_HostStalled","type":"payment.held","timestamp":"2026-12-24T09:24:49.870Z","data":{"id":"0000000059-9b82a-000002","paidAt":"2026-12-24T09:24:37.615Z","block":59,"extrinsicHash":"0x67c8c96cb15e35b1128268d3aaa5cb41eac6c89fa4539c4f6a317540d71e9793","paidBy":"13UMYhyA5rfGM5WatbY8E3oxtUXwwiqZzwPxxXyoo6F9Auny","amountTokens":"1","token":"DOT","amountPlanck":"10000000000","pricePlanck":null,"product":"domain","opId":"forced-name","item":"forced-name.sub","target":"5EY4QNi6E5PnuYW4vxV85typ2rYJFRHRvSfUoEzTF1DczKer","state":"Received","holdReason":"HostStalled","unclaimedReason":null,"error":null,"errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":null,"decidedAtBlock":null,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::DMN_REG::forced-name::5EY4QNi6E5PnuYW4vxV85typ2rYJFRHRvSfUoEzTF1DczKer::forced-name.sub::DOT"}}', '2026-12-24 09:26:00.33+00', 6, 'HTTP 503'),
	('not-operational_1798104277720_HostUnreachable', '{"id":"not-operational_1798104277720_HostUnreachable","type":"service.not_operational","timestamp":"2026-12-24T09:25:37.846Z","data":{"since":"2026-12-24T09:24:37.720Z","problems":[{"code":"HostUnreachable","message":"The host chain cannot be read."}]}}', '1970-01-01 00:00:00+00', 0, NULL);

INSERT INTO webhook.outage VALUES
	(true, '2026-12-24 09:24:37.72+00', '{HostUnreachable}');

SELECT pg_catalog.setval('pending.migrations_id_seq', 1, true);

SELECT pg_catalog.setval('public.migrations_id_seq', 3, true);

ALTER TABLE ONLY pending.migrations
    ADD CONSTRAINT "PK_8c82d7f526340ab734260ea46be" PRIMARY KEY (id);

ALTER TABLE ONLY pending.pending_order
    ADD CONSTRAINT pending_order_pkey PRIMARY KEY (id);

ALTER TABLE ONLY pending.spent_token
    ADD CONSTRAINT spent_token_pkey PRIMARY KEY (made_at, nonce);

ALTER TABLE ONLY public.unclaimed_payment
    ADD CONSTRAINT "PK_1d6dd1bbf72ce6151376ffb6068" PRIMARY KEY (id);

ALTER TABLE ONLY public.domain
    ADD CONSTRAINT "PK_27e3ec3ea0ae02c8c5bceab3ba9" PRIMARY KEY (id);

ALTER TABLE ONLY public.seller_record
    ADD CONSTRAINT "PK_5304f234661f4a573e8a75a9143" PRIMARY KEY (id);

ALTER TABLE ONLY public.account
    ADD CONSTRAINT "PK_54115ee388cdb6d86bb4bf5b2ea" PRIMARY KEY (id);

ALTER TABLE ONLY public.migrations
    ADD CONSTRAINT "PK_8c82d7f526340ab734260ea46be" PRIMARY KEY (id);

ALTER TABLE ONLY public.domain_registration_order
    ADD CONSTRAINT "PK_a973261d7f8d195ba121a5f1d77" PRIMARY KEY (id);

ALTER TABLE ONLY public.energy_order
    ADD CONSTRAINT "PK_aa09f629d68b2c45ae1f5a2f369" PRIMARY KEY (id);

ALTER TABLE ONLY public.payment
    ADD CONSTRAINT "PK_fcaec7df5adf9cac408c686b2ab" PRIMARY KEY (id);

ALTER TABLE ONLY public.transfer
    ADD CONSTRAINT "PK_fd9ddbdd49a17afcbe014401295" PRIMARY KEY (id);

ALTER TABLE ONLY settlement.deployment
    ADD CONSTRAINT deployment_pkey PRIMARY KEY (singleton);

ALTER TABLE ONLY settlement.heartbeat
    ADD CONSTRAINT heartbeat_pkey PRIMARY KEY (singleton);

ALTER TABLE ONLY settlement.host_coverage
    ADD CONSTRAINT host_coverage_pkey PRIMARY KEY (signer);

ALTER TABLE ONLY settlement.host_record
    ADD CONSTRAINT host_record_pkey PRIMARY KEY (payment_id, height, "position");

ALTER TABLE ONLY settlement.outbox
    ADD CONSTRAINT outbox_pkey PRIMARY KEY (chain, signer);

ALTER TABLE ONLY settlement.refund_request
    ADD CONSTRAINT refund_request_pkey PRIMARY KEY (payment_id);

ALTER TABLE ONLY squid_processor.hot_block
    ADD CONSTRAINT hot_block_pkey PRIMARY KEY (height);

ALTER TABLE ONLY squid_processor.hot_change_log
    ADD CONSTRAINT hot_change_log_pkey PRIMARY KEY (block_height, index);

ALTER TABLE ONLY squid_processor.status
    ADD CONSTRAINT status_pkey PRIMARY KEY (id);

ALTER TABLE ONLY webhook.event
    ADD CONSTRAINT event_pkey PRIMARY KEY (id);

ALTER TABLE ONLY webhook.outage
    ADD CONSTRAINT outage_pkey PRIMARY KEY (singleton);

CREATE INDEX pending_order_account ON pending.pending_order USING btree (account);

CREATE INDEX pending_order_age ON pending.pending_order USING btree (created_at, client_id);

CREATE INDEX pending_order_signer ON pending.pending_order USING btree (signer) WHERE (signer <> account);

CREATE INDEX pending_order_target ON pending.pending_order USING btree (target) WHERE (target IS NOT NULL);

CREATE INDEX "IDX_070c555a86b0b41a534a55a659" ON public.transfer USING btree (extrinsic_hash);

CREATE INDEX "IDX_0751309c66e97eac9ef1149362" ON public.transfer USING btree (to_id);

CREATE INDEX "IDX_2270f48590b35e98d6e164b608" ON public.domain_registration_order USING btree (domain_id);

CREATE INDEX "IDX_2420e719760ddbcbb4c36165a7" ON public.energy_order USING btree (purchase_tx_id);

CREATE INDEX "IDX_2c1ee1a50d1f2cd70e77c30c4c" ON public.unclaimed_payment USING btree (payment_id);

CREATE INDEX "IDX_347f6c3a751ed07abba93cfcc0" ON public.domain_registration_order USING btree (created_at_time);

CREATE INDEX "IDX_3ec131ebf8013ec64c05c9e05c" ON public.domain_registration_order USING btree (status);

CREATE INDEX "IDX_4e21006496ef49995f4cf5ff8c" ON public.domain USING btree (owner_id);

CREATE INDEX "IDX_4e8a71d49178713814c351cc13" ON public.domain_registration_order USING btree (payment_id);

CREATE INDEX "IDX_4fa31a696ebf6ac88a6245d0cd" ON public.seller_record USING btree (refund_tx_id);

CREATE INDEX "IDX_51c3b177d06149a223a1db34ee" ON public.payment USING btree (transfer_id);

CREATE INDEX "IDX_5533da2571d04a069c4b08bdad" ON public.energy_order USING btree (payment_id);

CREATE INDEX "IDX_60bbd75153c160a415b69ff4f4" ON public.payment USING btree (state, block_height);

CREATE INDEX "IDX_6c2f2cb0ee0b5138636a410530" ON public.energy_order USING btree (created_at_time);

CREATE INDEX "IDX_76bdfed1a7eb27c6d8ecbb7349" ON public.transfer USING btree (from_id);

CREATE UNIQUE INDEX "IDX_792762ebaceae27694924f755c" ON public.payment USING btree (op_id);

CREATE INDEX "IDX_8d0c398dcb9b904def7a6ea72b" ON public.unclaimed_payment USING btree (refund_tx_id);

CREATE INDEX "IDX_8e55a1ed8db328d762e6640786" ON public.domain_registration_order USING btree (target_id);

CREATE INDEX "IDX_9f5e32e0a4b416f4f0fefead83" ON public.energy_order USING btree (status);

CREATE INDEX "IDX_a8ee96dd6514071417815d35e0" ON public.energy_order USING btree (refund_tx_id);

CREATE INDEX "IDX_ada45b0ba56991c0ca5189cb41" ON public.payment USING btree (paid_at);

CREATE INDEX "IDX_ccb5293b2892ce7d56eaa31c77" ON public.domain_registration_order USING btree (refund_tx_id);

CREATE INDEX "IDX_cf3f403c43744050262e9b6bfd" ON public.domain_registration_order USING btree (purchase_tx_id);

CREATE INDEX "IDX_d48abdfdcf70f5037813cc1439" ON public.unclaimed_payment USING btree (transfer_id);

CREATE INDEX "IDX_d4d6984e0967420d00dc005425" ON public.energy_order USING btree (target_id);

CREATE INDEX "IDX_ff9c668dd791ab061c25fe653d" ON public.payment USING btree (closed_by_id);

CREATE INDEX host_record_payment_id_idx ON settlement.host_record USING btree (payment_id) WHERE (record ~~ '% error=ErrorRefundedByOperator%'::text);

CREATE INDEX event_due_at_idx ON webhook.event USING btree (due_at) WHERE (due_at IS NOT NULL);

ALTER TABLE ONLY public.transfer
    ADD CONSTRAINT "FK_0751309c66e97eac9ef11493623" FOREIGN KEY (to_id) REFERENCES public.account(id);

ALTER TABLE ONLY public.domain_registration_order
    ADD CONSTRAINT "FK_2270f48590b35e98d6e164b6082" FOREIGN KEY (domain_id) REFERENCES public.domain(id);

ALTER TABLE ONLY public.energy_order
    ADD CONSTRAINT "FK_2420e719760ddbcbb4c36165a76" FOREIGN KEY (purchase_tx_id) REFERENCES public.transfer(id);

ALTER TABLE ONLY public.unclaimed_payment
    ADD CONSTRAINT "FK_2c1ee1a50d1f2cd70e77c30c4c4" FOREIGN KEY (payment_id) REFERENCES public.payment(id);

ALTER TABLE ONLY public.domain
    ADD CONSTRAINT "FK_4e21006496ef49995f4cf5ff8c4" FOREIGN KEY (owner_id) REFERENCES public.account(id);

ALTER TABLE ONLY public.domain_registration_order
    ADD CONSTRAINT "FK_4e8a71d49178713814c351cc13c" FOREIGN KEY (payment_id) REFERENCES public.payment(id);

ALTER TABLE ONLY public.seller_record
    ADD CONSTRAINT "FK_4fa31a696ebf6ac88a6245d0cd8" FOREIGN KEY (refund_tx_id) REFERENCES public.transfer(id);

ALTER TABLE ONLY public.payment
    ADD CONSTRAINT "FK_51c3b177d06149a223a1db34ee4" FOREIGN KEY (transfer_id) REFERENCES public.transfer(id);

ALTER TABLE ONLY public.energy_order
    ADD CONSTRAINT "FK_5533da2571d04a069c4b08bdade" FOREIGN KEY (payment_id) REFERENCES public.payment(id);

ALTER TABLE ONLY public.transfer
    ADD CONSTRAINT "FK_76bdfed1a7eb27c6d8ecbb73496" FOREIGN KEY (from_id) REFERENCES public.account(id);

ALTER TABLE ONLY public.unclaimed_payment
    ADD CONSTRAINT "FK_8d0c398dcb9b904def7a6ea72b2" FOREIGN KEY (refund_tx_id) REFERENCES public.transfer(id);

ALTER TABLE ONLY public.domain_registration_order
    ADD CONSTRAINT "FK_8e55a1ed8db328d762e6640786e" FOREIGN KEY (target_id) REFERENCES public.account(id);

ALTER TABLE ONLY public.energy_order
    ADD CONSTRAINT "FK_a8ee96dd6514071417815d35e09" FOREIGN KEY (refund_tx_id) REFERENCES public.transfer(id);

ALTER TABLE ONLY public.domain_registration_order
    ADD CONSTRAINT "FK_ccb5293b2892ce7d56eaa31c777" FOREIGN KEY (refund_tx_id) REFERENCES public.transfer(id);

ALTER TABLE ONLY public.domain_registration_order
    ADD CONSTRAINT "FK_cf3f403c43744050262e9b6bfd1" FOREIGN KEY (purchase_tx_id) REFERENCES public.transfer(id);

ALTER TABLE ONLY public.unclaimed_payment
    ADD CONSTRAINT "FK_d48abdfdcf70f5037813cc1439c" FOREIGN KEY (transfer_id) REFERENCES public.transfer(id);

ALTER TABLE ONLY public.energy_order
    ADD CONSTRAINT "FK_d4d6984e0967420d00dc0054254" FOREIGN KEY (target_id) REFERENCES public.account(id);

ALTER TABLE ONLY public.payment
    ADD CONSTRAINT "FK_ff9c668dd791ab061c25fe653d1" FOREIGN KEY (closed_by_id) REFERENCES public.seller_record(id);

ALTER TABLE ONLY squid_processor.hot_change_log
    ADD CONSTRAINT hot_change_log_block_height_fkey FOREIGN KEY (block_height) REFERENCES squid_processor.hot_block(height) ON DELETE CASCADE;
