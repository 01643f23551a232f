CREATE SCHEMA pending;

CREATE SCHEMA settlement;

CREATE SCHEMA squid_processor;

CREATE SCHEMA webhook;

CREATE FUNCTION settlement.count_closed() RETURNS trigger
    LANGUAGE plpgsql
    AS $$ BEGIN
        INSERT INTO settlement.closed_orders AS c
        SELECT product, state, sum(count) FROM (
  SELECT product, state, count(*) AS count FROM new_rows
   WHERE product IS NOT NULL AND state IN ('Completed', 'Refunded') GROUP BY 1, 2 UNION ALL 
  SELECT product, state, -count(*) AS count FROM old_rows
   WHERE product IS NOT NULL AND state IN ('Completed', 'Refunded') GROUP BY 1, 2) change
         GROUP BY 1, 2 HAVING sum(count) <> 0
            ON CONFLICT (product, state) DO UPDATE SET count = c.count + excluded.count;
        RETURN NULL;
      END $$;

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

CREATE TABLE public.address_deposit (
    id text NOT NULL COLLATE pg_catalog."C",
    address text NOT NULL,
    height integer NOT NULL,
    "time" double precision NOT NULL,
    extrinsic_hash text,
    planck numeric NOT NULL,
    asset_id bigint,
    sender text
);

CREATE TABLE public.address_outflow (
    id text NOT NULL COLLATE pg_catalog."C",
    address text NOT NULL,
    height integer NOT NULL,
    "time" double precision NOT NULL,
    extrinsic_hash text,
    planck numeric NOT NULL,
    asset_id bigint,
    reason text NOT NULL,
    receiver text,
    ref text,
    failure text,
    signer text
);

CREATE TABLE public.address_reread (
    last_height integer NOT NULL,
    next_height integer NOT NULL,
    version integer DEFAULT 0 NOT NULL
);

CREATE TABLE public.address_watch (
    singleton boolean DEFAULT true NOT NULL,
    index_id text NOT NULL,
    size integer DEFAULT 0 NOT NULL,
    cursor text,
    synced_at double precision DEFAULT 0 NOT NULL,
    synced_hash text,
    CONSTRAINT address_watch_singleton_check CHECK (singleton)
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
    closed_by_id character varying,
    refund_to text,
    excess_returned_by_id character varying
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
    refund_tx_id character varying,
    signer text,
    payout_tx_id character varying
);

CREATE TABLE public.transfer (
    id character varying NOT NULL,
    block_hash text NOT NULL,
    extrinsic_hash text,
    event_index integer NOT NULL,
    amount numeric NOT NULL,
    token text NOT NULL,
    from_id character varying,
    to_id character varying,
    asset_id integer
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

CREATE TABLE public.watched_address (
    address text NOT NULL,
    after_height integer NOT NULL,
    reread_to integer,
    reread_at integer
);

CREATE TABLE settlement.closed_orders (
    product text NOT NULL,
    state text NOT NULL,
    count bigint NOT NULL
);

CREATE TABLE settlement.deployment (
    singleton boolean DEFAULT true NOT NULL,
    facts jsonb NOT NULL,
    CONSTRAINT deployment_singleton_check CHECK (singleton)
);

CREATE TABLE settlement.excess_request (
    payment_id character varying NOT NULL,
    refund_to text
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
    forced boolean NOT NULL,
    refund_to text
);

CREATE TABLE settlement.takings (
    asset_id integer NOT NULL,
    earned numeric NOT NULL,
    forwarded numeric NOT NULL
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
	('reserved-plain.sub', '0x8eaf04151687736326c9fea17e25fc5287613693c912909cb226aa4794f26a48', '0x8eaf04151687736326c9fea17e25fc5287613693c912909cb226aa4794f26a48', NULL, 'DOT', '0x1a50b0d94e2a48da7d125bd6224154237e4ea61020aefe73908afa9b4e83f759', 1798900356949, 0, 0),
	('reserved-gift.sub', '0x8eaf04151687736326c9fea17e25fc5287613693c912909cb226aa4794f26a48', '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a', '0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b', 'DOT', '0x1a50b0d94e2a48da7d125bd6224154237e4ea61020aefe73908afa9b4e83f759', 1798900356957, 1, 1);

INSERT INTO pending.spent_token VALUES
	(1798900356943, '9Gl/enXJIhMImXWLKQhq3mkYFs3+KtGv'),
	(1798900356951, 'TsgmbRkoutkP+71bdKzkIKFgeuhlZT4E'),
	(1798900356960, 'oWFNBwXL1/mJO+dJtcQN7zNMpKkSfTIo');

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

INSERT INTO public.address_deposit VALUES
	('0000000042-05a00-000003', '0xacfb9b1cd0d4cc81eae04d5a5af3812adc1378cee556df33cd8ff8d6e38cc605', 42, 1798900104000, '0x583e45b09c57297a48d34c2efb61d6381fb2d22cd6d172655b4bf51fefd2225f', 12000000, 1984, '0xedfc3c4d67a5259f7b0ab2837d2fbc6772c8420e7def0be6ecb99740a967a750'),
	('0000000042-05a00-000009', '0x6b6e18fa5f3d2562257a4733d5bd0c434670646e8081b4b0fcd4891dff1cb3bc', 42, 1798900104000, '0x7aa2860a0adb834b60b199a0f293b5170e496402685fb1a9d1ddc91fe26e724c', 20000000, 1984, '0xa87a0950e9d9e88bc1217a88a8ec81c501a76ba9f21cfe66e243cc8b65741433'),
	('0000000042-05a00-000016', '0xc72047372d2bfede765379d321554451c065ec20f4b8dfeb07f84f3a28564d09', 42, 1798900104000, '0x81e8234b49b37b142456b8cc1ad2d3c729e8293b804b5c9ca72820a378f548db', 50000000000, NULL, '0xf0cdd6886be478326171971927a9fa8d3c5777316ded0e57310aaac26884685b'),
	('0000000042-05a00-000022', '0x49a5289e8347b444811c4797b5143b76063d0321497aa4769feef12a7772b226', 42, 1798900104000, '0xa75e784e8dd41194f1cdcd578c236cfbbdb3f19848e681e2d4f6132ecac321a5', 25000000, 1984, '0x18bbc4e082960a5355ab339dee0095351fbd24b2518c39ac2809dfcabfdb7aad'),
	('0000000042-05a00-000029', '0x6a062a7f011e07c4786a930f9c9930e6ae7282f4a4344d885cda0ca652e2d673', 42, 1798900104000, '0xc26e9fee1c405d0678a4390d095635542155820c79ae7090f626412ea50261e5', 60000000000, NULL, '0xac4a4e0a3f23fbb34b6a141061cd5968c636616ae1624edb8082dc2eaeef6417'),
	('0000000042-05a00-000035', '0x1e8c194da08f7b1c1fa4381544b68bf32b003bf266ae1a32251b8b4575f34875', 42, 1798900104000, '0xa67c121c77f70428c33a37f0de1dc7516dd35fab9bfd11b5b76677aa55bdc5aa', 20500000, 1337, '0xe3a76c8f4e35c1b046a1521adf3b13b7c00f4b0fede68b863827ea4db6035661'),
	('0000000042-05a00-000041', '0xddc910c02711f2fdc1ee33bb1f2d29e7ce5f8e2b30a1697fb7849a754a9b608d', 42, 1798900104000, '0x5a0dc4be5698d5abace2215cfccce46aaa333f98005de9c97ddb883de796f44a', 20000000, 1337, '0xe27ea3aebfca789610f049343d191574444763515fc8372c336716599cf444bc'),
	('0000000042-05a00-000047', '0x4d46c61628248e71420256840edb502baf4a2b164480b4b106e82a0b494e1b41', 42, 1798900104000, '0x53f7023cdc2b4168b2049c52d49d5a7b052c74aa7b6ea973b78b163e3a3f555a', 8000000, 1337, '0x176716a8d11aa82ec65e5335ebef9f5a3884972ccfa435d3e26d007cf5dc2461'),
	('0000000042-05a00-000053', '0x2384d66455a5ed3f90c15a2802d4a546f12d4827f662c7efd418834a6dfe4f1e', 42, 1798900104000, '0xcb770cd59f729bde5124b9471ae7ef9288f5516f013cf3de93afe56f965f7ad0', 8000000, 1984, '0x41435a269536e9c840fde429804ab45d7b4776111acb5f67d7da6ee4b65685ce'),
	('0000000042-05a00-000059', '0x1697520d555800f6e8612558032cb0a08de0f1ac30e7b138f7a68341274ed8c7', 42, 1798900104000, '0x92efcce023143421b4c14d78350531408e5e13dabcd2c1f8adbec9b82d4df278', 8000000, 1984, '0x0a8e703c21b92ba65e7812e1cf216ba34bfc9ec587822dfbf897adc7086eef21'),
	('0000000042-05a00-000065', '0x4b0fd4c4ee49224c1f12a719e807207fc78a13b94753e1101bb6994264ed06d9', 42, 1798900104000, '0x1b1fc2492e6acb34ce794b27af3da4271391f07be4af25d43df9ee1d5172fdcd', 8000000, 1984, '0x74af3536d6700fe500c48f67d974b60f95d8ad9379c8056b68b9cf12db4e4443'),
	('0000000042-05a00-000071', '0xcc5f31bdfdf26c05b54dbed4dff5fbce78aaaa015403a4899b1a1e67d96431d2', 42, 1798900104000, '0x46cc1f94544aef442cdf808164c1ebb9ad0d6c95f983797788857255700f8fda', 19000000, 1984, '0x962f041c45202e1054eb1b844dd8b9b7ae26ffba66ef967da0d5d52dfad088ed'),
	('0000000042-05a00-000077', '0x37b129e8db223ba134e6253cd5ca26b6fcc293a771a052a53a3bb826a54e869f', 42, 1798900104000, '0x5f3cf211ca30cae0517a9ead098ccfdad2d8b7a107edc1c1eb82758e3fa006b6', 8000000, 1984, '0x911f0f91c0d5afc6128c84d9976a57ca749a7f6ff8a5302407d740c90645213a'),
	('0000000042-05a00-000084', '0x933975b5b2fa324d2fbb9e3caf2134b094d8b6be067462fd9f7d9b6e3bfdb64c', 42, 1798900104000, '0x591f43f68ae9d10467c06fcb6b2ed8b1e0cbf53eb2b9b99e54eaab4fc48d1a40', 20000000000, NULL, '0xd0af4adf019846a0d639906d4caf585306c5a873bef1774c23f3bcf2bca37e32'),
	('0000000042-05a00-000090', '0x8955058e72cecbe3b0456d6407bfabe0762d0e145b0a3ac10224dc8a74e887dc', 42, 1798900104000, '0x2cec32d282a19c14089a2e43ef3f551dc6c220586698a2dc2783e1cd18e6cfd2', 20000000, 1984, '0x6ab1ac688c0a577044c5a2dbc7088aa355890e13f256b118a62dcacc7427f93a'),
	('0000000042-05a00-000096', '0x0ef7c54058ba0b598e57037bc95c02eb25bda8c12ce859088294ac244100826f', 42, 1798900104000, '0xf2b3878874d42c8dbfcfaeb74e7e9f6039af2dbb78bf0cda41d5803c50bd0b1e', 20000000, 1984, '0xf37227fb6ce732c9887665b203fced34d3cc58bb547c738197953446b6358587'),
	('0000000042-05a00-000102', '0xc66d385d81b714db3d987f1345e24444b439aa304ed308beb4cf5c3bd3860cca', 42, 1798900104000, '0x6cf243750a7e84353117477aefc004da3740fc13dda2fe04bbfa242b816ebbf8', 20000000, 1984, '0x2649bb9f7801e4f9525fdedb3932b6ccd7be6fbe48f54086cf9d69f1ac9cf475'),
	('0000000042-05a00-000109', '0x2fa195171eed381e33c8731af184f23f65d627d6f25cbcbb0d2010711bff0d82', 42, 1798900104000, '0x5cc3725a2af5a11292b0989524c203aad76a68a294f7a0c5e92a1fa59b445ea1', 50000000000, NULL, '0x682c6a56762aa1dac2fd6b653a2dfb2d415c9d86f849fe50db3a15cda1d01acb'),
	('0000000042-05a00-000115', '0x5232bd915abb2c704926eafa9eda58e85afcfc666f57c6a650a70f35fea0e5b1', 42, 1798900104000, '0xe511d2e5c30114d5c95f3ae3af05b8020e65acbdb3f434b0600da0fed13ea6c2', 20000000, 1984, '0xbd56e7e05795fe545dfae413aad6cdb6ff23881f85b2807b4caee0c0696b37c2'),
	('0000000042-05a00-000121', '0xcae6422805d7f0677ed44b47c6aefe3cf0d40729a0cace7de06ee010d6a04edd', 42, 1798900104000, '0x01af79f0120de3590d77b3a41022f0217cf6d5d38187072645d38cc8f3751f80', 12000000, 1984, '0xac3f4da82fff85c5090d2512062df95e63ae63aa7b3c32162ad5126791cf50f7'),
	('0000000049-8de62-000003', '0x4d46c61628248e71420256840edb502baf4a2b164480b4b106e82a0b494e1b41', 49, 1798900224000, '0x6e17e653722e70b5081b61c5b97000ea08dfb444d8a74b26129c20e2aa8a7b40', 30000000000, NULL, '0x176716a8d11aa82ec65e5335ebef9f5a3884972ccfa435d3e26d007cf5dc2461'),
	('0000000058-b3d41-000004', '0x269f322ad24d45e5a1389e3e373bfd58d3d056f056ba505a4c4cb1fcf7cb241d', 58, 1798900272000, '0xbef65c88bf82735bf30a410ff9ea8aafd88db7dce63459f5c0baf0e154f0a4ad', 50000000000, NULL, '0x414f57a3562739daa1135a3d40fd8fe545f24ffce68d8ca8c34777a51b3040b0'),
	('0000000065-77f68-000003', '0x8c620291dcc879cddd04c8e61df47c4d8751ac56f79658927fb0402da147c089', 65, 1798900320000, '0xe853c3a8765d41b396610b019d824ee9a42fcfce7f499bcb839b966e89e562ea', 20000000, 1984, '0xe9f1d9b50310c084b70082da5c629b686a96304c71f1ff73fb7e6abd7ed7366a'),
	('0000000072-255ca-000003', '0x3e3e917cc52bf4f1fa448e06f7086d275c31955f073c8b04ce779399976bfe73', 72, 1798900344000, '0x3ae90af85157f1fcb739d28c8356ee443bcadef74acf65a9d4cc2a7e9902ac36', 20000000, 1337, '0x6ff38c3466f93eabc1a7a2724f1087a908da63dcf0ca2b3205431a18a9bfbcf8'),
	('0000000072-255ca-000010', '0x83162056ae3697d0ed15708b378eead2611a9f947df91ef9a018714b2f6571c1', 72, 1798900344000, '0x544db55b9c789166dd0814bb246f77d572cfbf6d70f35076a98da44d2a6a1986', 50000000000, NULL, '0x9b34eaf56d41009c9b322db510a928952ae0e360ac2015ed288dea389088974a'),
	('0000000072-255ca-000016', '0x8fdcc5edd3aa6f6b2a55dfc16a48354b93e2cacd599eecf5cb6060a9d83df398', 72, 1798900344000, '0xb16cb00df8f4ddac29e074d37c471ed976deee5145fdf37d86faefdf22cb6e32', 19000000, 1984, '0xe2d7341e194cf24733b715044e56756259a38d42a0605b13841bb84d41d0362a'),
	('0000000072-255ca-000022', '0xec6095f034b076c08285016b341fdf77620536cb0d8a2e0211d62a89a4c3a443', 72, 1798900344000, '0xffb6035f63c797b5fda78560006ae8611da087dde01f2dc719484b5d76d793e8', 25000000, 1984, '0x73cca2b249a120c2da14f519fa52a3899aa634857084a6d829a3462e4db5c9bd'),
	('0000000072-255ca-000029', '0x4b6c5f34bbab6cfa880ba2d74c0cdf6bfefacfeac65abf9fad35787ac371e13c', 72, 1798900344000, '0x9222a7ea8508f5f8174cf4649a8db349901f0cb88b72d31a48374e29246ea45b', 20000000000, NULL, '0x004be39af64f70ea0f73706e5e3ae1e23b6507b6554178c2ce15d7d235ee595f'),
	('0000000072-255ca-000035', '0x5bcf515acb5de6fea82eba36b6e8028e4db7316302a24463602195c7a4864797', 72, 1798900344000, '0x54e77994b744f6bb7b0dbdd6088b9459ac978b91b1a057374fc47e8f51fa548b', 8000000, 1984, '0xc611786e2594e88156dc3a3e9c39a95be7f43f19ab85e092380ac0510c062212'),
	('0000000072-255ca-000041', '0xbbf7328153a4f98caba68e31705d016237d8fb2d790acbdbb6654bccb26b27e7', 72, 1798900344000, '0x68670aa0c7178c6adf1abe6f5493d4f694856e1e1662026e27b88d70072ee2ea', 20000000, 1337, '0x033c6e1f8899eddb86e2c40ef29b6151317083ef265c184daeb74398420e91f0'),
	('0000000107-17b08-000003', '0x424c9dc745f5acfeae8317294b4fb00eb8ac1a05d334e684c6a6cd4162b7c854', 107, 1798900872000, '0xe9d0107ed1488bec931bb0caf19cce16e3ea2bde3479f8c3edea078c58a434c2', 20000000, 1984, '0x3d864cba06497fbbdb6a51ad674a747b83aafc7881c71c34cd36ab29e1530071');

INSERT INTO public.address_outflow VALUES
	('0000000045-0c381-000001-000000-000001', '0x6b6e18fa5f3d2562257a4733d5bd0c434670646e8081b4b0fcd4891dff1cb3bc', 45, 1798900104000, '0x07d497e15d6a4eb7ebc9b102b5278852df4ff3349368daf0d5fdae40c1f44a84', 20000000, 1984, 'sale', '0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b', NULL, NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a'),
	('0000000045-0c381-000001-000001-000001', '0xc72047372d2bfede765379d321554451c065ec20f4b8dfeb07f84f3a28564d09', 45, 1798900104000, '0x07d497e15d6a4eb7ebc9b102b5278852df4ff3349368daf0d5fdae40c1f44a84', 50000000000, NULL, 'sale', '0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b', NULL, NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a'),
	('0000000045-0c381-000001-000002-000001', '0x49a5289e8347b444811c4797b5143b76063d0321497aa4769feef12a7772b226', 45, 1798900104000, '0x07d497e15d6a4eb7ebc9b102b5278852df4ff3349368daf0d5fdae40c1f44a84', 20000000, 1984, 'sale', '0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b', NULL, NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a'),
	('0000000045-0c381-000001-000003-000001', '0x6a062a7f011e07c4786a930f9c9930e6ae7282f4a4344d885cda0ca652e2d673', 45, 1798900104000, '0x07d497e15d6a4eb7ebc9b102b5278852df4ff3349368daf0d5fdae40c1f44a84', 50000000000, NULL, 'sale', '0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b', NULL, NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a'),
	('0000000045-0c381-000001-000004-000001', '0x6a062a7f011e07c4786a930f9c9930e6ae7282f4a4344d885cda0ca652e2d673', 45, 1798900104000, '0x07d497e15d6a4eb7ebc9b102b5278852df4ff3349368daf0d5fdae40c1f44a84', 10000000000, NULL, 'excess', '0xac4a4e0a3f23fbb34b6a141061cd5968c636616ae1624edb8082dc2eaeef6417', NULL, NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a'),
	('0000000045-0c381-000001-000005-000001', '0x1e8c194da08f7b1c1fa4381544b68bf32b003bf266ae1a32251b8b4575f34875', 45, 1798900104000, '0x07d497e15d6a4eb7ebc9b102b5278852df4ff3349368daf0d5fdae40c1f44a84', 20000000, 1337, 'sale', '0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b', NULL, NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a'),
	('0000000045-0c381-000001-000006-000001', '0x8955058e72cecbe3b0456d6407bfabe0762d0e145b0a3ac10224dc8a74e887dc', 45, 1798900104000, '0x07d497e15d6a4eb7ebc9b102b5278852df4ff3349368daf0d5fdae40c1f44a84', 20000000, 1984, 'sale', '0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b', NULL, NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a'),
	('0000000045-0c381-000001-000007-000001', '0x0ef7c54058ba0b598e57037bc95c02eb25bda8c12ce859088294ac244100826f', 45, 1798900104000, '0x07d497e15d6a4eb7ebc9b102b5278852df4ff3349368daf0d5fdae40c1f44a84', 20000000, 1984, 'sale', '0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b', NULL, NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a'),
	('0000000045-0c381-000001-000008-000001', '0xc66d385d81b714db3d987f1345e24444b439aa304ed308beb4cf5c3bd3860cca', 45, 1798900104000, '0x07d497e15d6a4eb7ebc9b102b5278852df4ff3349368daf0d5fdae40c1f44a84', 20000000, 1984, 'sale', '0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b', NULL, NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a'),
	('0000000045-0c381-000001-000009-000001', '0x2fa195171eed381e33c8731af184f23f65d627d6f25cbcbb0d2010711bff0d82', 45, 1798900104000, '0x07d497e15d6a4eb7ebc9b102b5278852df4ff3349368daf0d5fdae40c1f44a84', 50000000000, NULL, 'sale', '0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b', NULL, NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a'),
	('0000000045-0c381-000001-000010-000001', '0x5232bd915abb2c704926eafa9eda58e85afcfc666f57c6a650a70f35fea0e5b1', 45, 1798900104000, '0x07d497e15d6a4eb7ebc9b102b5278852df4ff3349368daf0d5fdae40c1f44a84', 20000000, 1984, 'sale', '0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b', NULL, NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a'),
	('0000000048-4b4be-000001-000000-000001', '0xcae6422805d7f0677ed44b47c6aefe3cf0d40729a0cace7de06ee010d6a04edd', 48, 1798900128000, '0xab7f05708b532a9f4c339b3d64d14fda52e676549dfefc6e7375ecc5ddda5d97', 12000000, 1984, 'sale', '0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b', NULL, NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a'),
	('0000000051-e15e3-000001-000000-000001', '0xcc5f31bdfdf26c05b54dbed4dff5fbce78aaaa015403a4899b1a1e67d96431d2', 51, 1798900248000, '0x9de2c96e74c407ba6a6c3e65bac2a35f42d38dc3d595267a6d7a3551870cdd7a', 19000000, 1984, 'marked', '0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b', NULL, NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a'),
	('0000000051-e15e3-000001-000001-000001', '0x933975b5b2fa324d2fbb9e3caf2134b094d8b6be067462fd9f7d9b6e3bfdb64c', 51, 1798900248000, '0x9de2c96e74c407ba6a6c3e65bac2a35f42d38dc3d595267a6d7a3551870cdd7a', 20000000000, NULL, 'invalid', '0xd0af4adf019846a0d639906d4caf585306c5a873bef1774c23f3bcf2bca37e32', NULL, NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a'),
	('0000000054-0b1ca-000001-000000-000001', '0x1697520d555800f6e8612558032cb0a08de0f1ac30e7b138f7a68341274ed8c7', 54, 1798900248000, '0x0dd9082b4744702eae8a5618632e568377d140bfbeae68e22c8a4904db253ec0', 8000000, 1984, 'short', '0x0a8e703c21b92ba65e7812e1cf216ba34bfc9ec587822dfbf897adc7086eef21', NULL, NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a'),
	('0000000054-0b1ca-000001-000001-000001', '0x4d46c61628248e71420256840edb502baf4a2b164480b4b106e82a0b494e1b41', 54, 1798900248000, '0x0dd9082b4744702eae8a5618632e568377d140bfbeae68e22c8a4904db253ec0', 30000000000, NULL, 'sale', '0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b', NULL, NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a'),
	('0000000061-7d63e-000001-000000-000001', '0x269f322ad24d45e5a1389e3e373bfd58d3d056f056ba505a4c4cb1fcf7cb241d', 61, 1798900296000, '0xaf4f0c2acb26d42457b4e32b76f3b8be1e7b0e33535de80b2e39ebc45c479b3a', 50000000000, NULL, 'sale', '0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b', NULL, NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a'),
	('0000000064-61c91-000001-000000-000001', '0x0ef7c54058ba0b598e57037bc95c02eb25bda8c12ce859088294ac244100826f', 64, 1798900296000, '0x3a83b9ab3e7d2cf634ac0c1013df44cdadbfa33f0e5bad2c2ad48ce8480ef3c2', 8000000, 1984, 'refund', '0xf37227fb6ce732c9887665b203fced34d3cc58bb547c738197953446b6358587', 'b507efe3c9bf33b9', NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a'),
	('0000000068-9e0ae-000001-000000-000001', '0x8c620291dcc879cddd04c8e61df47c4d8751ac56f79658927fb0402da147c089', 68, 1798900344000, '0x0af1a2c40217e5ef158db49a8b7b961196f74e0f4714ad7dca85e219d2364067', 20000000, 1984, 'sale', '0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b', NULL, NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a');

INSERT INTO public.address_watch VALUES
	(true, 'a85085fb-5a2a-40f6-80b5-ba7017166c81', 40, 'ba2bdb4b67e91926f005054373787e4c 40 0x4b0fd4c4ee49224c1f12a719e807207fc78a13b94753e1101bb6994264ed06d9', 1798900882010, '0x17b08f6b5ef071367eaf29751bbf620322cca826ffb864388b5823d785b64f9b');

INSERT INTO public.domain VALUES
	('pruned-name.sub', NULL, NULL, NULL),
	('refunded-name.sub', NULL, NULL, NULL),
	('too-small-name.sub', NULL, NULL, NULL),
	('payer-short-name.sub', NULL, NULL, NULL),
	('abcd.sub', NULL, NULL, NULL),
	('emptied-name.sub', NULL, NULL, NULL),
	('unproven-name.sub', NULL, NULL, NULL),
	('sold-name.sub', '2027-01-02 14:27:48.918+00', 22, '3sGQT3FpLJnByEAcz7ZvpiRvspH7tzj8Q9uZTU5Resqy6GrJ'),
	('rejected-name.sub', NULL, NULL, NULL),
	('delivered-name.sub', '2027-01-02 14:33:20.822+00', 60, '3oRbsqqu8EusCRfWCQbZ8C2NeTZNfYgzngaQdGt5Tux3ThRG'),
	('accepted-name.sub', NULL, NULL, NULL),
	('declined-name.sub', NULL, NULL, NULL),
	('stalled-name.sub', NULL, NULL, NULL),
	('forced-name.sub', NULL, NULL, NULL),
	('not-final-name.sub', NULL, NULL, NULL);

INSERT INTO public.domain_registration_order VALUES
	('unproven-name', 'Processing', 'None', 'DeliveryUnproven', NULL, NULL, 'DOT', NULL, NULL, 33, '2027-01-02 14:27:36+00', 33, '2027-01-02 14:27:36+00', NULL, NULL, '0xe1c2d9f7c16c5aa8366231624598f1f00f9f33c22155358b7fc9a038dc4170d8', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "unproven-name", "token": "DOT", "target": "5EQ1qKseRbYTKX6eoEUXFpWsoQRaYnGstBEQXUw8AGMfu1vp", "domainName": "unproven-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3qNnDSJ13XJH8hSA7nAByCnvkcRTnDTbF1UZuuvugJ2qxTsa', '0000000033-e1c2d-000002', '0000000033-e1c2d-000002', NULL, 'unproven-name.sub'),
	('sold-name', 'Successful', 'None', NULL, 10000000000, 10000000000, 'DOT', NULL, NULL, 20, '2027-01-02 14:27:12+00', 38, '2027-01-02 14:28:00+00', 13, false, '0x195c78a7f426e7f6f8c312b49b61ca12230dbddb7e646a98a6163dc411cf0138', '0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', '0xc67b7c18b2cd347196289deba3c07f375bcadf14aa0de5d07b16f73483a33695', '0000000038-c67b7-000001-000000-000000', NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "sold-name", "token": "DOT", "target": "5GHe4vqTiP2NA3q7fZtG7L9svcHEfZYR3KfQ535e8rAo2yFp", "domainName": "sold-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', '{"action": "DMN_REG_OK", "content": {"opId": "sold-name", "token": "DOT", "target": "5GHe4vqTiP2NA3q7fZtG7L9svcHEfZYR3KfQ535e8rAo2yFp", "domainName": "sold-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, '3sGQT3FpLJnByEAcz7ZvpiRvspH7tzj8Q9uZTU5Resqy6GrJ', '0000000020-195c7-000002', '0000000020-195c7-000002', NULL, 'sold-name.sub'),
	('refunded-name', 'Failed', 'Fulfilled', NULL, 10000000000, NULL, 'DOT', '{"module": "Domain", "reason": "The purchase names a token that this seller does not take.", "status": "ErrorRegPaymentTokenInvalid"}', NULL, 22, '2027-01-02 14:27:12+00', 38, '2027-01-02 14:28:00+00', 13, false, '0x2d66f08fb19cfc5b5780158e906abd4eeebe954991d4281bc00245ff4f09c8bc', NULL, NULL, NULL, '0xc67b7c18b2cd347196289deba3c07f375bcadf14aa0de5d07b16f73483a33695', '0000000038-c67b7-000001-000002-000001', '{"action": "DMN_REG", "content": {"opId": "refunded-name", "token": "KSM", "target": "5DpStWBE4oT9BxQEyQ59TbipXR5LUAtnJBHNBobwH5LyqyX1", "domainName": "refunded-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, '{"action": "DMN_REG_REFUND_OK", "content": {"opId": "refunded-name", "token": "KSM", "target": "5DpStWBE4oT9BxQEyQ59TbipXR5LUAtnJBHNBobwH5LyqyX1", "domainName": "refunded-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', '3poDGcbagjCy18jkHwkpAyzsUd5Dhc5Vf1XXaEbio729uP5D', '0000000022-2d66f-000002', '0000000022-2d66f-000002', '0000000038-c67b7-000010', 'refunded-name.sub'),
	('emptied-name', 'Failed', 'Failed', 'RefundFailed', 10000000000, NULL, 'DOT', '{"module": "Domain", "reason": "The payment is less than the price.", "status": "ErrorRegPaymentAmountInsufficient"}', '{"module": "Balances", "reason": "Token.BelowMinimum", "status": "ErrorRefundFailed"}', 28, '2027-01-02 14:27:30.744+00', 28, '2027-01-02 14:27:30.744+00', 17, false, '0x8766ee9eb0bc269a087b175834707fda983dbe0aed7af4da2102e73e25bf37bf', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "emptied-name", "token": "DOT", "target": "5CTGT4DdaHcD7NfX7yc3gUA2SCpSvoUNB6SLSyDesw1SDUr2", "domainName": "emptied-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3oS2qAdzCDN2vZ12SXHiPrS5PQpLAEf5XvgVqQDSPxgcGwZZ', '0000000028-8766e-000002', '0000000028-8766e-000002', NULL, 'emptied-name.sub'),
	('payer-short-name', 'Failed', 'Waiting', 'InsufficientFunds', 10000000000, NULL, 'DOT', '{"module": "Domain", "reason": "The purchase names a token that this seller does not take.", "status": "ErrorRegPaymentTokenInvalid"}', NULL, 26, '2027-01-02 14:27:12+00', 26, '2027-01-02 14:27:12+00', 13, false, '0x44cab5d18cd178e3a930a40988505c472c4d983318aa8a51c0ca135b8cd34f0c', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "payer-short-name", "token": "KSM", "target": "5Cw31P7yPhCeiUqr4adATMym4mDg3GaVVS7atApjbktg1kWK", "domainName": "payer-short-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3ouoPVYL1cxUXfBMP8JqAkFp1yDZGhmCrGMkGbpX7nZr566a', '0000000026-44cab-000002', '0000000026-44cab-000002', NULL, 'payer-short-name.sub'),
	('accepted-name', 'Processing', 'None', 'HostStalled', 10000000000, NULL, 'DOT', NULL, NULL, 89, '2027-01-02 14:33:36+00', 89, '2027-01-02 14:33:36+00', 63, false, '0x7096b29458a903ccffb94f3e8d9c9e5fc08a869307804f10846ad581dd053d0c', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "accepted-name", "token": "DOT", "target": "5FVzpE4cgXBe3mjTREgSVqSy1629cggUPiB4ZQdNK1KTrEHY", "domainName": "accepted-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3rUmCLUyJSwTrx4xjnN7DDj1xJ22r7sBkYRDwqd9q2zduYmB', '0000000089-7096b-000002', '0000000089-7096b-000002', NULL, 'accepted-name.sub'),
	('registrar-short-name', 'Processing', 'None', 'HostStalled', 1000000000000, NULL, 'DOT', NULL, NULL, 27, '2027-01-02 14:27:30.744+00', 27, '2027-01-02 14:27:30.744+00', 17, false, '0xec49860e146aa7ec0e0ec9c9dbd8044994abe3fa712393fc903684acc74904da', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "registrar-short-name", "token": "DOT", "target": "5DHTVqSg2mNGtKN1iPTsNq9kz1C1ASMjn6Gizm1rA7UrFKsd", "domainName": "abcd.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3pGDsws2eh86hVhX2w9Y6DRowDBtPsYT8vWtPC1dg9A2Jdm9', '0000000027-ec498-000002', '0000000027-ec498-000002', NULL, 'abcd.sub'),
	('pruned-name', 'Processing', 'None', 'HostStalled', NULL, NULL, 'DOT', NULL, NULL, 3, '2027-01-02 14:25:36+00', 3, '2027-01-02 14:25:36+00', NULL, NULL, '0xe755d27f1528ffad67b8274820ec11783b36c7cce52284ddca436793e58870cd', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "pruned-name", "token": "DOT", "target": "5Csw6tZj2GDGkP3yZF6hQCUqgcYeAF1DwXQqCoBHNggyRD8B", "domainName": "pruned-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3orhUzz5eBy6ZZPUsnnN7aktdpYXPgBwJMezbEB4tiN9Ucp2', '0000000003-e755d-000002', '0000000003-e755d-000002', NULL, 'pruned-name.sub'),
	('too-small-name', 'Failed', 'Waiting', 'RefundTooSmall', 10000000000, NULL, 'DOT', '{"module": "Domain", "reason": "The payment is less than the price.", "status": "ErrorRegPaymentAmountInsufficient"}', NULL, 24, '2027-01-02 14:27:12+00', 24, '2027-01-02 14:27:12+00', 13, false, '0x7aa377df9f816de88896a2cfff2a59781926a464627aefd51b64c1931f3320be', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "too-small-name", "token": "DOT", "target": "5HSazDyDhpNfRwGmvZq8RsNUkDJhHKm1ShdT9cxUeZTnLdkj", "domainName": "too-small-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3tRMNLPaKk8VF7cHF7Wo9FeXhRJaWkwioXscY3xGAb8xQFsh', '0000000024-7aa37-000002', '0000000024-7aa37-000002', NULL, 'too-small-name.sub'),
	('delivered-name', 'InBlock', 'None', NULL, 10000000000, 0, 'DOT', NULL, NULL, 78, '2027-01-02 14:32:48+00', 78, '2027-01-02 14:32:48+00', 55, false, '0x1247b76fedc7e7eb00df95a4773139446fd25a511a830afa861930c469a8b53d', '0xf8c98e7c17dd2380fae8578e0e8846152fad0a16a4524e39ed858eedd4c58992', NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "delivered-name", "token": "DOT", "target": "5CSqVjRYWKA3PFKzsrutQokKhFZVS7WHRrLFEqtHwtGsQC38", "domainName": "delivered-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3oRbsqqu8EusCRfWCQbZ8C2NeTZNfYgzngaQdGt5Tux3ThRG', '0000000078-1247b-000002', '0000000078-1247b-000002', NULL, 'delivered-name.sub'),
	('rejected-name', 'Failed', 'Waiting', NULL, 10000000000, NULL, 'DOT', '{"module": "Domain", "reason": "The purchase names a token that this seller does not take.", "status": "ErrorRegPaymentTokenInvalid"}', NULL, 80, '2027-01-02 14:32:48+00', 80, '2027-01-02 14:32:48+00', 55, false, '0x7e4675a26b25287ff9c61eb09f85e585dafa822c5ee0ce3703092513e1d5d958', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "rejected-name", "token": "KSM", "target": "5FyunuBRo8wZ79FTBSt1Q6rAJerNbW4V43dt3gCZpezvKPnV", "domainName": "rejected-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3rxgB1bnR4hNvKaxVzZg7V8DFrrFpwFCQst3S7CMLgg6NrZW', '0000000080-7e467-000002', '0000000080-7e467-000002', NULL, 'rejected-name.sub'),
	('forced-name', 'Processing', 'Waiting', NULL, NULL, NULL, 'DOT', NULL, NULL, 98, '2027-01-02 14:40:00+00', 98, '2027-01-02 14:40:00+00', NULL, NULL, '0x1845c1ac220804a63e160303cc596fa0c6213d3234e6dc6fc3fb8933a57292b5', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "forced-name", "token": "DOT", "target": "5EY4QNi6E5PnuYW4vxV85typ2rYJFRHRvSfUoEzTF1DczKer", "domainName": "forced-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3qWpnV8Sr19ciiqaFWAnoHFrz4YBUrU9HGueBfzEm2to3hmn', '0000000098-1845c-000002', '0000000098-1845c-000002', NULL, 'forced-name.sub'),
	('stalled-name', 'Processing', 'None', 'HostStalled', NULL, NULL, 'DOT', NULL, NULL, 96, '2027-01-02 14:34:00+00', 96, '2027-01-02 14:34:00+00', NULL, NULL, '0x83109fa164d5f197bd691dcd3b3ca49b01863a010700de482d7475d683f99320', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "stalled-name", "token": "DOT", "target": "5D8dFtfgggd7SFLUypdyR4eNKgqn3abAZMJ7SvgJKQSzdDs5", "domainName": "stalled-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3p7Pe163JcNwFRfzJNKe8SvRGtqfH1msvBYGqMg5qS8AgtkL', '0000000096-83109-000002', '0000000096-83109-000002', NULL, 'stalled-name.sub'),
	('declined-name', 'Processing', 'None', 'HostStalled', 10000000000, NULL, 'DOT', NULL, NULL, 91, '2027-01-02 14:33:36+00', 91, '2027-01-02 14:33:36+00', 63, false, '0xec76a933517c5487329c83e9f7c91f0275e1bf5dc28a5abe23112acbd34115b8', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "declined-name", "token": "KSM", "target": "5HYHDSMPyR8uujKshkipDYDAv8euz1dnGXR4wMvTXetuAkqk", "domainName": "declined-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3tX3bYmkbLtjiufP2JQUvvVDsLeoDSpVdMfEKnvF3ga5E8bL', '0000000091-ec76a-000002', '0000000091-ec76a-000002', NULL, 'declined-name.sub'),
	('not-final-name', 'Processing', 'None', NULL, NULL, NULL, 'DOT', NULL, NULL, 105, '2027-01-02 14:41:12+00', 105, '2027-01-02 14:41:12+00', NULL, NULL, '0x16525ab163641d07551381d67fc3bf8b7f01ff135d9788e214364ffa0b24f147', NULL, NULL, NULL, NULL, NULL, '{"action": "DMN_REG", "content": {"opId": "not-final-name", "token": "DOT", "target": "5CtuLjiqHY33UFp4Rar4bx47VKyhyqNukJEoaTA1bx4wenxA", "domainName": "not-final-name.sub"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3osfir9BuTnsHS9Zk8XjKLLASXybDGZd78Uxxt9o7yk7iFzp', '0000000105-16525-000002', '0000000105-16525-000002', NULL, 'not-final-name.sub');

INSERT INTO public.energy_order VALUES
	('sold-energy', 'Successful', 'None', NULL, 100000000, 19900000000, 'DOT', NULL, NULL, 21, '2027-01-02 14:27:12+00', 38, '2027-01-02 14:28:00+00', 13, false, '0xc2e365ad477a2a231f10c982f9e9735a2710ac6cc51bdb808d7b0a10631bd30f', '0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', '0xc67b7c18b2cd347196289deba3c07f375bcadf14aa0de5d07b16f73483a33695', '0000000038-c67b7-000001-000001-000000', NULL, NULL, 10000000000, '{"action": "NRG_GEN", "content": {"opId": "sold-energy", "token": "DOT", "target": "5HMJXMiW2CT7cHPevAjX3RUW5Y9LfZMV89EKYuK4x5SWzHMU", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', '{"action": "NRG_GEN_OK", "content": {"opId": "sold-energy", "token": "DOT", "target": "5HMJXMiW2CT7cHPevAjX3RUW5Y9LfZMV89EKYuK4x5SWzHMU", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, '3tL4uU8re8CwRTjAEiRBkokZ2k9DtzYCUyUUwLJrU77h3U4K', '0000000021-c2e36-000002', '0000000021-c2e36-000002', NULL),
	('refunded-energy', 'Failed', 'Fulfilled', NULL, 100000000, NULL, 'DOT', '{"module": "Energy", "reason": "The purchase names a token that this seller does not take.", "status": "ErrorNrgPaymentTokenInvalid"}', NULL, 23, '2027-01-02 14:27:12+00', 38, '2027-01-02 14:28:00+00', 13, false, '0x61f884e18e01e52936850aaac0bb04d74ab828db9c114ad3dc48dc39ebf4ef2c', NULL, NULL, NULL, '0xc67b7c18b2cd347196289deba3c07f375bcadf14aa0de5d07b16f73483a33695', '0000000038-c67b7-000001-000003-000001', 10000000000, '{"action": "NRG_GEN", "content": {"opId": "refunded-energy", "token": "KSM", "target": "5GHNc23tm1zisKoJpMZC4kxSEh6ALUtViLMBZHVfEgyJ9sKn", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, '{"action": "NRG_GEN_REFUND_OK", "content": {"opId": "refunded-energy", "token": "KSM", "target": "5GHNc23tm1zisKoJpMZC4kxSEh6ALUtViLMBZHVfEgyJ9sKn", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', '3sG8z8UFNwkYgW8p8uErn9EVBu63Zv5D5AbLwiVSkieUD8AC', '0000000023-61f88-000002', '0000000023-61f88-000002', '0000000038-c67b7-000016'),
	('too-large-energy', 'Failed', 'Waiting', 'RefundTooLarge', 100000000, NULL, 'DOT', '{"module": "Energy", "reason": "The purchase names a token that this seller does not take.", "status": "ErrorNrgPaymentTokenInvalid"}', NULL, 25, '2027-01-02 14:27:12+00', 25, '2027-01-02 14:27:12+00', 13, false, '0xd106aa301bf1efae469c8a57512e45867b1a2d96c71a519e383afd729d0cc414', NULL, NULL, NULL, NULL, NULL, 10000000000, '{"action": "NRG_GEN", "content": {"opId": "too-large-energy", "token": "KSM", "target": "5HdFVndA3qgTxTwzy2u5Dbceg5tGbj1U4Qh1bv5GjBg2jVVn", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3tc1su3WfmSHmeHWHaajvythdHt9qACBREwAzM54FDMCnrC7', '0000000025-d106a-000002', '0000000025-d106a-000002', NULL),
	('pruned-energy', 'Processing', 'None', 'HostStalled', NULL, NULL, 'DOT', NULL, NULL, 4, '2027-01-02 14:26:00+00', 4, '2027-01-02 14:26:00+00', NULL, NULL, '0x357c8a56602417854cb03f6784f7e92e4396f981e66eebe38737dd5c6f52a56f', NULL, NULL, NULL, NULL, NULL, 10000000000, '{"action": "NRG_GEN", "content": {"opId": "pruned-energy", "token": "DOT", "target": "5FyyPaKJbKonkD6mLCDmPyi7nk5Fr7Dqf4XhXr5QLyUjydKg", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3rxjmgjfDFZcZPSGejuS7MzAjx595YQZ1tmrvH5Bs19v3Htk', '0000000004-357c8-000002', '0000000004-357c8-000002', NULL),
	('rejected-energy', 'Failed', 'Waiting', NULL, 100000000, NULL, 'DOT', '{"module": "Energy", "reason": "The purchase names a token that this seller does not take.", "status": "ErrorNrgPaymentTokenInvalid"}', NULL, 81, '2027-01-02 14:33:12+00', 81, '2027-01-02 14:33:12+00', 59, false, '0x57e9c522de0c87cb8a7e34edc07c00afee8bdc732927bb29628961fa7b88047b', NULL, NULL, NULL, NULL, NULL, 10000000000, '{"action": "NRG_GEN", "content": {"opId": "rejected-energy", "token": "KSM", "target": "5FPo44izmhBqMugg7xQfSn8hLWY5Qr9fiSnQ5fQddX6uotP8", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3rNZSB9MPcwfB62BSW6LAAQkHiXxeHLP5H2ZU6QR9Yn5sLoJ', '0000000081-57e9c-000002', '0000000081-57e9c-000002', NULL),
	('delivered-energy', 'InBlock', 'None', NULL, 100000000, 9900000000, 'DOT', NULL, NULL, 79, '2027-01-02 14:32:48+00', 79, '2027-01-02 14:32:48+00', 55, false, '0x72bd0ed2639877443609f4f8bb883ca4625e3b35ca184dfd488c8a3581d564cf', '0x9e1ef997e296a703444dd61255e85a6fce151b6a6051d30f9072c911c0341dc0', NULL, NULL, NULL, NULL, 10000000000, '{"action": "NRG_GEN", "content": {"opId": "delivered-energy", "token": "DOT", "target": "5CRU8bawrwCdoWk7uu4gnXQsBjUV4WnUE6iyk1ofpZN4iGTc", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3oQEWi1JUrxTch5dESkMVugv8wUNHwyBavy98SoTLb3EmbBN', '0000000079-72bd0-000002', '0000000079-72bd0-000002', NULL),
	('stalled-energy', 'Processing', 'None', 'HostStalled', NULL, NULL, 'DOT', NULL, NULL, 97, '2027-01-02 14:34:00+00', 97, '2027-01-02 14:34:00+00', NULL, NULL, '0x9c914c4ef6a5b5ff757d2c3409da25b2cadd36323323e9534aae29b8c9d1b2d4', NULL, NULL, NULL, NULL, NULL, 10000000000, '{"action": "NRG_GEN", "content": {"opId": "stalled-energy", "token": "DOT", "target": "5DJDfNJfPZqWnQUWygSdPcccVmKhxE9ZKYTtyz91epJ9PvpT", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3pGz3Uj21VbLbap2JE8J6ztfSyKbBfLGgNi4NR8oAqyKTYsR', '0000000097-9c914-000002', '0000000097-9c914-000002', NULL),
	('declined-energy', 'Processing', 'None', 'HostStalled', 100000000, NULL, 'DOT', NULL, NULL, 92, '2027-01-02 14:33:36+00', 92, '2027-01-02 14:33:36+00', 63, false, '0x707fd07af6136668644dc6664bd1510628833dda8753f72880e031ae08d7adba', NULL, NULL, NULL, NULL, NULL, 10000000000, '{"action": "NRG_GEN", "content": {"opId": "declined-energy", "token": "KSM", "target": "5GDGuZYeQ7sahW7EpmRjtySsymNe834c23bdY2d5ZaupUhCu", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3sC3Hfy123dQWgSk9K7QcMivvyNXMUFKNsqnvTcs5cazYQFd', '0000000092-707fd-000002', '0000000092-707fd-000002', NULL),
	('accepted-energy', 'Processing', 'None', 'HostStalled', 100000000, NULL, 'DOT', NULL, NULL, 90, '2027-01-02 14:33:36+00', 90, '2027-01-02 14:33:36+00', 63, false, '0xf6cb161b2db7ed69e290e2967344fa095e486a2e9b9232c410052ca9bfdde648', NULL, NULL, NULL, NULL, NULL, 10000000000, '{"action": "NRG_GEN", "content": {"opId": "accepted-energy", "token": "DOT", "target": "5C64njBQVm8rbYb4kvJi4XaBfD3DFTX6Q9uYfWi2yC8iPug9", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3o4qAqbm7gtgQiva5TzNmurEcR36Uthokz9i3whpVDotTEgr', '0000000090-f6cb1-000002', '0000000090-f6cb1-000002', NULL),
	('not-final-energy', 'Processing', 'None', NULL, NULL, NULL, 'DOT', NULL, NULL, 106, '2027-01-02 14:41:12+00', 106, '2027-01-02 14:41:12+00', NULL, NULL, '0x06979c8d33ef6cd3e00907a69ab995c8395fb9ff667d9865c4b0578fe7cd6a99', NULL, NULL, NULL, NULL, NULL, 10000000000, '{"action": "NRG_GEN", "content": {"opId": "not-final-energy", "token": "DOT", "target": "5EQq2CqxsEwfU8CMkRPLtPtResmYLQKvDwnCNoRNHQy9oNxy", "energyAmount": "10000000000"}, "version": "0.1", "protName": "social_t_0", "destination": "1"}', NULL, NULL, '3qPbQKGKVAhVHJXs4y51bnAUc5mRZqWdan2MmER9oSeKs3F4', '0000000106-06979-000002', '0000000106-06979-000002', NULL);

INSERT INTO public.migrations VALUES
	(1, 1790000000000, 'Data1790000000000'),
	(2, 1790000000001, 'Settlement1790000000001'),
	(3, 1790000000002, 'Webhooks1790000000002'),
	(4, 1798104115711, 'Payouts1798104115711'),
	(5, 1798104115712, 'Takings1798104115712'),
	(6, 1798106447600, 'Tokens1798106447600'),
	(7, 1798116000000, 'Addresses1798116000000'),
	(8, 1798157600000, 'Census1798157600000');

INSERT INTO public.payment VALUES
	('0000000033-e1c2d-000002', 33, '2027-01-02 14:27:36+00', 'domain', 'unproven-name', 'social_t_0::0.1::1::DMN_REG::unproven-name::5EQ1qKseRbYTKX6eoEUXFpWsoQRaYnGstBEQXUw8AGMfu1vp::unproven-name.sub::DOT', 'Received', 'DeliveryUnproven', NULL, '2027-01-02 14:27:48.945+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0000000033-e1c2d-000002', NULL, NULL, NULL),
	('0000000029-12585-000002', 29, '2027-01-02 14:27:30.744+00', NULL, NULL, NULL, 'Unclaimed', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0000000029-12585-000002', NULL, NULL, NULL),
	('0000000030-965f0-000002', 30, '2027-01-02 14:27:30.744+00', NULL, NULL, NULL, 'Unclaimed', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0000000030-965f0-000002', NULL, NULL, NULL),
	('0000000032-657d0-000002', 32, '2027-01-02 14:27:30.744+00', NULL, NULL, NULL, 'Unclaimed', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0000000032-657d0-000002', NULL, NULL, NULL),
	('0000000024-7aa37-000002', 24, '2027-01-02 14:27:12+00', 'domain', 'too-small-name', 'social_t_0::0.1::1::DMN_REG::too-small-name::5HSazDyDhpNfRwGmvZq8RsNUkDJhHKm1ShdT9cxUeZTnLdkj::too-small-name.sub::DOT', 'Rejected', 'RefundTooSmall', NULL, '2027-01-02 14:27:42.867+00', 10000000000, 13, '2027-01-02 14:27:12.381+00', false, 'ErrorRegPaymentAmountInsufficient', NULL, 22, '0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', '2027-01-02 14:27:48.918+00', NULL, '0000000024-7aa37-000002', NULL, NULL, NULL),
	('0000000025-d106a-000002', 25, '2027-01-02 14:27:12+00', 'energy', 'too-large-energy', 'social_t_0::0.1::1::NRG_GEN::too-large-energy::5HdFVndA3qgTxTwzy2u5Dbceg5tGbj1U4Qh1bv5GjBg2jVVn::10000000000::KSM', 'Rejected', 'RefundTooLarge', NULL, '2027-01-02 14:27:42.867+00', 100000000, 13, '2027-01-02 14:27:12.381+00', false, 'ErrorNrgPaymentTokenInvalid', NULL, 22, '0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', '2027-01-02 14:27:48.918+00', NULL, '0000000025-d106a-000002', NULL, NULL, NULL),
	('0000000020-195c7-000002', 20, '2027-01-02 14:27:12+00', 'domain', 'sold-name', 'social_t_0::0.1::1::DMN_REG::sold-name::5GHe4vqTiP2NA3q7fZtG7L9svcHEfZYR3KfQ535e8rAo2yFp::sold-name.sub::DOT', 'Completed', NULL, NULL, '2027-01-02 14:27:36.821+00', 10000000000, 13, '2027-01-02 14:27:12.381+00', false, NULL, NULL, 22, '0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', '2027-01-02 14:27:48.918+00', NULL, '0000000020-195c7-000002', '0000000038-c67b7-000001-000000-000001', NULL, NULL),
	('0000000021-c2e36-000002', 21, '2027-01-02 14:27:12+00', 'energy', 'sold-energy', 'social_t_0::0.1::1::NRG_GEN::sold-energy::5HMJXMiW2CT7cHPevAjX3RUW5Y9LfZMV89EKYuK4x5SWzHMU::10000000000::DOT', 'Completed', NULL, NULL, '2027-01-02 14:27:36.821+00', 100000000, 13, '2027-01-02 14:27:12.381+00', false, NULL, NULL, 22, '0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', '2027-01-02 14:27:48.918+00', NULL, '0000000021-c2e36-000002', '0000000038-c67b7-000001-000001-000001', NULL, NULL),
	('0000000081-57e9c-000002', 81, '2027-01-02 14:33:12+00', 'energy', 'rejected-energy', 'social_t_0::0.1::1::NRG_GEN::rejected-energy::5FPo44izmhBqMugg7xQfSn8hLWY5Qr9fiSnQ5fQddX6uotP8::10000000000::KSM', 'Rejected', NULL, NULL, '2027-01-02 14:33:26.956+00', 100000000, 59, '2027-01-02 14:33:14.636+00', false, 'ErrorNrgPaymentTokenInvalid', NULL, 63, '0x9e1ef997e296a703444dd61255e85a6fce151b6a6051d30f9072c911c0341dc0', '2027-01-02 14:33:39.068+00', NULL, '0000000081-57e9c-000002', NULL, NULL, NULL),
	('0000000003-e755d-000002', 3, '2027-01-02 14:25:36+00', 'domain', 'pruned-name', 'social_t_0::0.1::1::DMN_REG::pruned-name::5Csw6tZj2GDGkP3yZF6hQCUqgcYeAF1DwXQqCoBHNggyRD8B::pruned-name.sub::DOT', 'Received', 'HostStalled', NULL, '2027-01-02 14:27:24.629+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0000000003-e755d-000002', NULL, NULL, NULL),
	('0000000004-357c8-000002', 4, '2027-01-02 14:26:00+00', 'energy', 'pruned-energy', 'social_t_0::0.1::1::NRG_GEN::pruned-energy::5FyyPaKJbKonkD6mLCDmPyi7nk5Fr7Dqf4XhXr5QLyUjydKg::10000000000::DOT', 'Received', 'HostStalled', NULL, '2027-01-02 14:27:24.629+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0000000004-357c8-000002', NULL, NULL, NULL),
	('0000000027-ec498-000002', 27, '2027-01-02 14:27:30.744+00', 'domain', 'registrar-short-name', 'social_t_0::0.1::1::DMN_REG::registrar-short-name::5DHTVqSg2mNGtKN1iPTsNq9kz1C1ASMjn6Gizm1rA7UrFKsd::abcd.sub::DOT', 'Accepted', 'HostStalled', NULL, '2027-01-02 14:27:42.867+00', 1000000000000, 17, '2027-01-02 14:27:36.747+00', false, NULL, NULL, NULL, NULL, NULL, NULL, '0000000027-ec498-000002', NULL, NULL, NULL),
	('0000000089-7096b-000002', 89, '2027-01-02 14:33:36+00', 'domain', 'accepted-name', 'social_t_0::0.1::1::DMN_REG::accepted-name::5FVzpE4cgXBe3mjTREgSVqSy1629cggUPiB4ZQdNK1KTrEHY::accepted-name.sub::DOT', 'Accepted', 'HostStalled', NULL, '2027-01-02 14:33:57.339+00', 10000000000, 63, '2027-01-02 14:33:39.068+00', false, NULL, NULL, NULL, NULL, NULL, NULL, '0000000089-7096b-000002', NULL, NULL, NULL),
	('0000000090-f6cb1-000002', 90, '2027-01-02 14:33:36+00', 'energy', 'accepted-energy', 'social_t_0::0.1::1::NRG_GEN::accepted-energy::5C64njBQVm8rbYb4kvJi4XaBfD3DFTX6Q9uYfWi2yC8iPug9::10000000000::DOT', 'Accepted', 'HostStalled', NULL, '2027-01-02 14:33:57.384+00', 100000000, 63, '2027-01-02 14:33:39.068+00', false, NULL, NULL, NULL, NULL, NULL, NULL, '0000000090-f6cb1-000002', NULL, NULL, NULL),
	('0000000091-ec76a-000002', 91, '2027-01-02 14:33:36+00', 'domain', 'declined-name', 'social_t_0::0.1::1::DMN_REG::declined-name::5HYHDSMPyR8uujKshkipDYDAv8euz1dnGXR4wMvTXetuAkqk::declined-name.sub::KSM', 'Declined', 'HostStalled', NULL, '2027-01-02 14:34:03.466+00', 10000000000, 63, '2027-01-02 14:33:39.068+00', false, 'ErrorRegPaymentTokenInvalid', NULL, NULL, NULL, NULL, NULL, '0000000091-ec76a-000002', NULL, NULL, NULL),
	('0000000096-83109-000002', 96, '2027-01-02 14:34:00+00', 'domain', 'stalled-name', 'social_t_0::0.1::1::DMN_REG::stalled-name::5D8dFtfgggd7SFLUypdyR4eNKgqn3abAZMJ7SvgJKQSzdDs5::stalled-name.sub::DOT', 'Received', 'HostStalled', NULL, '2027-01-02 14:40:39.75+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0000000096-83109-000002', NULL, NULL, NULL),
	('0000000097-9c914-000002', 97, '2027-01-02 14:34:00+00', 'energy', 'stalled-energy', 'social_t_0::0.1::1::NRG_GEN::stalled-energy::5DJDfNJfPZqWnQUWygSdPcccVmKhxE9ZKYTtyz91epJ9PvpT::10000000000::DOT', 'Received', 'HostStalled', NULL, '2027-01-02 14:40:39.75+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0000000097-9c914-000002', NULL, NULL, NULL),
	('0000000026-44cab-000002', 26, '2027-01-02 14:27:12+00', 'domain', 'payer-short-name', 'social_t_0::0.1::1::DMN_REG::payer-short-name::5Cw31P7yPhCeiUqr4adATMym4mDg3GaVVS7atApjbktg1kWK::payer-short-name.sub::KSM', 'Rejected', 'InsufficientFunds', NULL, '2027-01-02 14:27:42.867+00', 10000000000, 13, '2027-01-02 14:27:12.381+00', false, 'ErrorRegPaymentTokenInvalid', NULL, 22, '0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', '2027-01-02 14:27:48.918+00', NULL, '0000000026-44cab-000002', NULL, NULL, NULL),
	('0000000022-2d66f-000002', 22, '2027-01-02 14:27:12+00', 'domain', 'refunded-name', 'social_t_0::0.1::1::DMN_REG::refunded-name::5DpStWBE4oT9BxQEyQ59TbipXR5LUAtnJBHNBobwH5LyqyX1::refunded-name.sub::KSM', 'Refunded', NULL, NULL, '2027-01-02 14:27:36.821+00', 10000000000, 13, '2027-01-02 14:27:12.381+00', false, 'ErrorRegPaymentTokenInvalid', NULL, 22, '0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', '2027-01-02 14:27:48.918+00', NULL, '0000000022-2d66f-000002', '0000000038-c67b7-000001-000002-000002', NULL, NULL),
	('0000000023-61f88-000002', 23, '2027-01-02 14:27:12+00', 'energy', 'refunded-energy', 'social_t_0::0.1::1::NRG_GEN::refunded-energy::5GHNc23tm1zisKoJpMZC4kxSEh6ALUtViLMBZHVfEgyJ9sKn::10000000000::KSM', 'Refunded', NULL, NULL, '2027-01-02 14:27:36.821+00', 100000000, 13, '2027-01-02 14:27:12.381+00', false, 'ErrorNrgPaymentTokenInvalid', NULL, 22, '0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', '2027-01-02 14:27:48.918+00', NULL, '0000000023-61f88-000002', '0000000038-c67b7-000001-000003-000002', NULL, NULL),
	('0000000028-8766e-000002', 28, '2027-01-02 14:27:30.744+00', 'domain', 'emptied-name', 'social_t_0::0.1::1::DMN_REG::emptied-name::5CTGT4DdaHcD7NfX7yc3gUA2SCpSvoUNB6SLSyDesw1SDUr2::emptied-name.sub::DOT', 'Rejected', 'RefundFailed', NULL, '2027-01-02 14:27:42.867+00', 10000000000, 17, '2027-01-02 14:27:36.747+00', false, 'ErrorRegPaymentAmountInsufficient', NULL, 22, '0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', '2027-01-02 14:27:48.918+00', 'Token.BelowMinimum', '0000000028-8766e-000002', NULL, NULL, NULL),
	('0000000031-eb8eb-000002', 31, '2027-01-02 14:27:30.744+00', NULL, NULL, NULL, 'Refunded', NULL, 'Released', '2027-01-02 14:27:42.867+00', NULL, NULL, NULL, NULL, 'ErrorRefundedByOperator', NULL, 22, '0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', '2027-01-02 14:27:48.918+00', NULL, '0000000031-eb8eb-000002', '0000000038-c67b7-000001-000005-000001', NULL, NULL),
	('0000000078-1247b-000002', 78, '2027-01-02 14:32:48+00', 'domain', 'delivered-name', 'social_t_0::0.1::1::DMN_REG::delivered-name::5CSqVjRYWKA3PFKzsrutQokKhFZVS7WHRrLFEqtHwtGsQC38::delivered-name.sub::DOT', 'Delivered', NULL, NULL, '2027-01-02 14:33:14.701+00', 10000000000, 55, '2027-01-02 14:32:50.317+00', false, NULL, NULL, 60, '0xf8c98e7c17dd2380fae8578e0e8846152fad0a16a4524e39ed858eedd4c58992', '2027-01-02 14:33:20.822+00', NULL, '0000000078-1247b-000002', NULL, NULL, NULL),
	('0000000079-72bd0-000002', 79, '2027-01-02 14:32:48+00', 'energy', 'delivered-energy', 'social_t_0::0.1::1::NRG_GEN::delivered-energy::5CRU8bawrwCdoWk7uu4gnXQsBjUV4WnUE6iyk1ofpZN4iGTc::10000000000::DOT', 'Delivered', NULL, NULL, '2027-01-02 14:33:14.778+00', 100000000, 55, '2027-01-02 14:32:50.317+00', false, NULL, NULL, 63, '0x9e1ef997e296a703444dd61255e85a6fce151b6a6051d30f9072c911c0341dc0', '2027-01-02 14:33:39.068+00', NULL, '0000000079-72bd0-000002', NULL, NULL, NULL),
	('0000000080-7e467-000002', 80, '2027-01-02 14:32:48+00', 'domain', 'rejected-name', 'social_t_0::0.1::1::DMN_REG::rejected-name::5FyunuBRo8wZ79FTBSt1Q6rAJerNbW4V43dt3gCZpezvKPnV::rejected-name.sub::KSM', 'Rejected', NULL, NULL, '2027-01-02 14:33:20.859+00', 10000000000, 55, '2027-01-02 14:32:50.317+00', false, 'ErrorRegPaymentTokenInvalid', NULL, 63, '0x9e1ef997e296a703444dd61255e85a6fce151b6a6051d30f9072c911c0341dc0', '2027-01-02 14:33:39.068+00', NULL, '0000000080-7e467-000002', NULL, NULL, NULL),
	('0000000092-707fd-000002', 92, '2027-01-02 14:33:36+00', 'energy', 'declined-energy', 'social_t_0::0.1::1::NRG_GEN::declined-energy::5GDGuZYeQ7sahW7EpmRjtySsymNe834c23bdY2d5ZaupUhCu::10000000000::KSM', 'Declined', 'HostStalled', NULL, '2027-01-02 14:34:09.546+00', 100000000, 63, '2027-01-02 14:33:39.068+00', false, 'ErrorNrgPaymentTokenInvalid', NULL, NULL, NULL, NULL, NULL, '0000000092-707fd-000002', NULL, NULL, NULL),
	('0000000098-1845c-000002', 98, '2027-01-02 14:40:00+00', 'domain', 'forced-name', 'social_t_0::0.1::1::DMN_REG::forced-name::5EY4QNi6E5PnuYW4vxV85typ2rYJFRHRvSfUoEzTF1DczKer::forced-name.sub::DOT', 'Declined', NULL, 'Forced', '2027-01-02 14:40:39.75+00', NULL, NULL, NULL, NULL, 'ErrorRefundedByOperator', NULL, NULL, NULL, NULL, NULL, '0000000098-1845c-000002', NULL, NULL, NULL),
	('0000000105-16525-000002', 105, '2027-01-02 14:41:12+00', 'domain', 'not-final-name', 'social_t_0::0.1::1::DMN_REG::not-final-name::5CtuLjiqHY33UFp4Rar4bx47VKyhyqNukJEoaTA1bx4wenxA::not-final-name.sub::DOT', 'Received', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0000000105-16525-000002', NULL, NULL, NULL),
	('0000000106-06979-000002', 106, '2027-01-02 14:41:12+00', 'energy', 'not-final-energy', 'social_t_0::0.1::1::NRG_GEN::not-final-energy::5EQq2CqxsEwfU8CMkRPLtPtResmYLQKvDwnCNoRNHQy9oNxy::10000000000::DOT', 'Received', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0000000106-06979-000002', NULL, NULL, NULL);

INSERT INTO public.seller_record VALUES
	('0000000038-c67b7-000001-000000-000001', 38, '0xc67b7c18b2cd347196289deba3c07f375bcadf14aa0de5d07b16f73483a33695', '2027-01-02 14:28:00+00', 'squid/1 0000000020-195c7-000002 delivered price=10000000000 mapped=13,1798900032381 host=22,1798900068918,0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', 'social_t_0::0.1::1::DMN_REG_OK::sold-name::5GHe4vqTiP2NA3q7fZtG7L9svcHEfZYR3KfQ535e8rAo2yFp::sold-name.sub::DOT', '0000000038-c67b7-000001-000000-000000', NULL, NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a', NULL),
	('0000000038-c67b7-000001-000001-000001', 38, '0xc67b7c18b2cd347196289deba3c07f375bcadf14aa0de5d07b16f73483a33695', '2027-01-02 14:28:00+00', 'squid/1 0000000021-c2e36-000002 delivered price=100000000 mapped=13,1798900032381 host=22,1798900068918,0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', 'social_t_0::0.1::1::NRG_GEN_OK::sold-energy::5HMJXMiW2CT7cHPevAjX3RUW5Y9LfZMV89EKYuK4x5SWzHMU::10000000000::DOT', '0000000038-c67b7-000001-000001-000000', NULL, NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a', NULL),
	('0000000038-c67b7-000001-000002-000002', 38, '0xc67b7c18b2cd347196289deba3c07f375bcadf14aa0de5d07b16f73483a33695', '2027-01-02 14:28:00+00', 'squid/1 0000000022-2d66f-000002 refunded price=10000000000 mapped=13,1798900032381 error=ErrorRegPaymentTokenInvalid host=22,1798900068918,0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', 'social_t_0::0.1::1::DMN_REG_REFUND_OK::refunded-name::5DpStWBE4oT9BxQEyQ59TbipXR5LUAtnJBHNBobwH5LyqyX1::refunded-name.sub::KSM', '0000000038-c67b7-000001-000002-000001', NULL, '0000000038-c67b7-000010', '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a', NULL),
	('0000000038-c67b7-000001-000003-000002', 38, '0xc67b7c18b2cd347196289deba3c07f375bcadf14aa0de5d07b16f73483a33695', '2027-01-02 14:28:00+00', 'squid/1 0000000023-61f88-000002 refunded price=100000000 mapped=13,1798900032381 error=ErrorNrgPaymentTokenInvalid host=22,1798900068918,0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', 'social_t_0::0.1::1::NRG_GEN_REFUND_OK::refunded-energy::5GHNc23tm1zisKoJpMZC4kxSEh6ALUtViLMBZHVfEgyJ9sKn::10000000000::KSM', '0000000038-c67b7-000001-000003-000001', NULL, '0000000038-c67b7-000016', '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a', NULL),
	('0000000038-c67b7-000001-000004-000002', 38, '0xc67b7c18b2cd347196289deba3c07f375bcadf14aa0de5d07b16f73483a33695', '2027-01-02 14:28:00+00', 'squid/1 0000000028-8766e-000002 refunded price=10000000000 mapped=17,1798900056747 error=ErrorRegPaymentAmountInsufficient host=22,1798900068918,0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', NULL, NULL, 'Token.BelowMinimum', NULL, '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a', NULL),
	('0000000038-c67b7-000001-000005-000001', 38, '0xc67b7c18b2cd347196289deba3c07f375bcadf14aa0de5d07b16f73483a33695', '2027-01-02 14:28:00+00', 'squid/1 0000000031-eb8eb-000002 refunded error=ErrorRefundedByOperator host=22,1798900068918,0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', NULL, NULL, NULL, '0000000038-c67b7-000023', '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a', NULL);

INSERT INTO public.transfer VALUES
	('0000000003-e755d-000002', '0xe755d27f1528ffad67b8274820ec11783b36c7cce52284ddca436793e58870cd', '0xb2f7a74dcddfaad7e652ee5ee9cd17ef1d934955e8a333a0e77eab67bb54110a', 2, 10000000000, 'DOT', '3orhUzz5eBy6ZZPUsnnN7aktdpYXPgBwJMezbEB4tiN9Ucp2', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000004-357c8-000002', '0x357c8a56602417854cb03f6784f7e92e4396f981e66eebe38737dd5c6f52a56f', '0xca60e32101a59883c542fb474f367ad0d9892006ab5874508d6e761d152e78a7', 2, 10000000000, 'DOT', '3rxjmgjfDFZcZPSGejuS7MzAjx595YQZ1tmrvH5Bs19v3Htk', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000020-195c7-000002', '0x195c78a7f426e7f6f8c312b49b61ca12230dbddb7e646a98a6163dc411cf0138', '0xcdab77ae314615339ff4c3a49c3dc208ae777a30f6f6819d41bf5cf079381d6a', 2, 20000000000, 'DOT', '3sGQT3FpLJnByEAcz7ZvpiRvspH7tzj8Q9uZTU5Resqy6GrJ', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000021-c2e36-000002', '0xc2e365ad477a2a231f10c982f9e9735a2710ac6cc51bdb808d7b0a10631bd30f', '0xa17e869acf708c62e6db3a1c82fbd52d779a95bed9ff538c89673925e9c43c55', 2, 20000000000, 'DOT', '3tL4uU8re8CwRTjAEiRBkokZ2k9DtzYCUyUUwLJrU77h3U4K', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000022-2d66f-000002', '0x2d66f08fb19cfc5b5780158e906abd4eeebe954991d4281bc00245ff4f09c8bc', '0x3b4d0c7374947d830a843b18bb8af16a5d63d66d927ae2fe37b5d2fb627d3a8f', 2, 10000000000, 'DOT', '3poDGcbagjCy18jkHwkpAyzsUd5Dhc5Vf1XXaEbio729uP5D', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000023-61f88-000002', '0x61f884e18e01e52936850aaac0bb04d74ab828db9c114ad3dc48dc39ebf4ef2c', '0x993c315bc6aa95e1b5bf0bb2ebe15659bbee0f207fc4173ab360ecca9749d86e', 2, 10000000000, 'DOT', '3sG8z8UFNwkYgW8p8uErn9EVBu63Zv5D5AbLwiVSkieUD8AC', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000024-7aa37-000002', '0x7aa377df9f816de88896a2cfff2a59781926a464627aefd51b64c1931f3320be', '0xea5cff93fd3736e71a09946627c92753cc5e0351147bf49bb99c1d3ffe899e61', 2, 5000000, 'DOT', '3tRMNLPaKk8VF7cHF7Wo9FeXhRJaWkwioXscY3xGAb8xQFsh', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000025-d106a-000002', '0xd106aa301bf1efae469c8a57512e45867b1a2d96c71a519e383afd729d0cc414', '0x927fe0d80d1e1594124c5254ca86054926b242aeeec478e25eadba1b1e42805c', 2, 5000000000000, 'DOT', '3tc1su3WfmSHmeHWHaajvythdHt9qACBREwAzM54FDMCnrC7', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000026-44cab-000002', '0x44cab5d18cd178e3a930a40988505c472c4d983318aa8a51c0ca135b8cd34f0c', '0xa210c02730f8213e197c0aa6467f9a2d297a2b695fa202cd6c43c631989de3bb', 2, 3000000000000, 'DOT', '3ouoPVYL1cxUXfBMP8JqAkFp1yDZGhmCrGMkGbpX7nZr566a', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000027-ec498-000002', '0xec49860e146aa7ec0e0ec9c9dbd8044994abe3fa712393fc903684acc74904da', '0x9abd6ec937476e29dbc0d1d993874c6693fbe22572c5c47d0b58925b198cdd7d', 2, 1000000000000, 'DOT', '3pGDsws2eh86hVhX2w9Y6DRowDBtPsYT8vWtPC1dg9A2Jdm9', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000028-8766e-000002', '0x8766ee9eb0bc269a087b175834707fda983dbe0aed7af4da2102e73e25bf37bf', '0x7e77ff02619991ee44e92f0342c0dc67cba1d42f296fa204934f6f8a7cc865aa', 2, 50000000, 'DOT', '3oS2qAdzCDN2vZ12SXHiPrS5PQpLAEf5XvgVqQDSPxgcGwZZ', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000029-12585-000002', '0x1258546354386fad9f3363e3d552a308fdd9e1deb5849d2d34c414bb385dd89a', '0x2c3ce440fbb052eb0d3442ca6dfb652687dc6c3431fe648a14beee471db57b9a', 2, 10000000000, 'DOT', '3oEpATSEDtk7wUJrtoFHS6Z3LyfKTAwEdHuqnf6NoX4CFiud', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000030-965f0-000002', '0x965f0a3f380a157fad8af53f07cdcfec43d5cfced69dad67a00adc0edc28bc97', '0xf2d17fe1dd2a5efef7dae0cb8e91a45d1af53361f8d1da8467fe6b039e19f301', 2, 10000000000, 'DOT', '3prYAuKy4wwZrc1cxazvyhXVpYb5eQcrm48Nh1LK5JEL6h1E', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000031-eb8eb-000002', '0xeb8eb44567233e21736609676a6ed866ca03fdbead6cb2f6f3d4dcc0123c0a9e', '0x98f0c68a85bbb124ff158e07864fbb19f8b36bfa1e35c27ba4153da2abde0a23', 2, 30000000000, 'DOT', '3qQS2SaSGQk4qkBVrnS5Sbr9uu1wLY6jRmKqVUxH7o14eSJy', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000032-657d0-000002', '0x657d05443ae1aa4b7c4af099576802985fee2c791ff23dc28863319ad20b2ee2', '0x5dc1598898c21ad656d5a793f7836777ede3a96277bb85e8e53d48cbbb392246', 2, 10000000000, 'DOT', '3tAB9WiKDVj2c1muJGjpr4VpHea8r8n8mtMEM213GZk2rRJJ', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000033-e1c2d-000002', '0xe1c2d9f7c16c5aa8366231624598f1f00f9f33c22155358b7fc9a038dc4170d8', '0xc16713883d53a463fcdc29abfa70b069f4a81c26116c7359e97a582b94fa3c55', 2, 10000000000, 'DOT', '3qNnDSJ13XJH8hSA7nAByCnvkcRTnDTbF1UZuuvugJ2qxTsa', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000038-c67b7-000010', '0xc67b7c18b2cd347196289deba3c07f375bcadf14aa0de5d07b16f73483a33695', '0xd74ed8c2a28fde2c1b430abee2b157be1301cb9500ecc5c4ac82dd358e76d249', 10, 10000000000, 'DOT', '3r6CnZqVZbuopkoSaXbi54aCzL1jvr4CfoTioXCCDDyjAeVz', '3poDGcbagjCy18jkHwkpAyzsUd5Dhc5Vf1XXaEbio729uP5D', NULL),
	('0000000038-c67b7-000016', '0xc67b7c18b2cd347196289deba3c07f375bcadf14aa0de5d07b16f73483a33695', '0xd74ed8c2a28fde2c1b430abee2b157be1301cb9500ecc5c4ac82dd358e76d249', 16, 10000000000, 'DOT', '3r6CnZqVZbuopkoSaXbi54aCzL1jvr4CfoTioXCCDDyjAeVz', '3sG8z8UFNwkYgW8p8uErn9EVBu63Zv5D5AbLwiVSkieUD8AC', NULL),
	('0000000038-c67b7-000023', '0xc67b7c18b2cd347196289deba3c07f375bcadf14aa0de5d07b16f73483a33695', '0xd74ed8c2a28fde2c1b430abee2b157be1301cb9500ecc5c4ac82dd358e76d249', 23, 30000000000, 'DOT', '3r6CnZqVZbuopkoSaXbi54aCzL1jvr4CfoTioXCCDDyjAeVz', '3qQS2SaSGQk4qkBVrnS5Sbr9uu1wLY6jRmKqVUxH7o14eSJy', NULL),
	('0000000078-1247b-000002', '0x1247b76fedc7e7eb00df95a4773139446fd25a511a830afa861930c469a8b53d', '0x435bd453e2d3174810fab259a0b189b86fe7a1819c61d5f9d8a96e10e2046786', 2, 10000000000, 'DOT', '3oRbsqqu8EusCRfWCQbZ8C2NeTZNfYgzngaQdGt5Tux3ThRG', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000079-72bd0-000002', '0x72bd0ed2639877443609f4f8bb883ca4625e3b35ca184dfd488c8a3581d564cf', '0x347c19a19fa0e1a0cad649ff765f876adcb24fff5de876cb9171d3c73ac2f483', 2, 10000000000, 'DOT', '3oQEWi1JUrxTch5dESkMVugv8wUNHwyBavy98SoTLb3EmbBN', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000080-7e467-000002', '0x7e4675a26b25287ff9c61eb09f85e585dafa822c5ee0ce3703092513e1d5d958', '0xf01133037b6a6b16428028e12ae4cb36818e5b7896a1580c6b56d18b462ad238', 2, 10000000000, 'DOT', '3rxgB1bnR4hNvKaxVzZg7V8DFrrFpwFCQst3S7CMLgg6NrZW', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000081-57e9c-000002', '0x57e9c522de0c87cb8a7e34edc07c00afee8bdc732927bb29628961fa7b88047b', '0xf5ec9fe57006e4c18fd707560051057cfe27391c649fb0d032523ecda73ca571', 2, 10000000000, 'DOT', '3rNZSB9MPcwfB62BSW6LAAQkHiXxeHLP5H2ZU6QR9Yn5sLoJ', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000089-7096b-000002', '0x7096b29458a903ccffb94f3e8d9c9e5fc08a869307804f10846ad581dd053d0c', '0x7bb6aaf8844c13a75120e23df4b1568f2e5c987f80dc88df0f1f42bf58a8b965', 2, 10000000000, 'DOT', '3rUmCLUyJSwTrx4xjnN7DDj1xJ22r7sBkYRDwqd9q2zduYmB', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000090-f6cb1-000002', '0xf6cb161b2db7ed69e290e2967344fa095e486a2e9b9232c410052ca9bfdde648', '0x0e6446e17ddc50d33d363debedbdeb1eb9ac2d25e19d867f77af43c7c546a888', 2, 10000000000, 'DOT', '3o4qAqbm7gtgQiva5TzNmurEcR36Uthokz9i3whpVDotTEgr', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000091-ec76a-000002', '0xec76a933517c5487329c83e9f7c91f0275e1bf5dc28a5abe23112acbd34115b8', '0xb2320a5c2f21ffdc5591d0642eb0b6ff54be9460e56ef321b2ba01d8bc2881ec', 2, 10000000000, 'DOT', '3tX3bYmkbLtjiufP2JQUvvVDsLeoDSpVdMfEKnvF3ga5E8bL', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000092-707fd-000002', '0x707fd07af6136668644dc6664bd1510628833dda8753f72880e031ae08d7adba', '0x0fbe26a5a1dab36d9e963ede9d4c23babe6f85d5cf2f6b884aec867f805fd1a8', 2, 10000000000, 'DOT', '3sC3Hfy123dQWgSk9K7QcMivvyNXMUFKNsqnvTcs5cazYQFd', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000096-83109-000002', '0x83109fa164d5f197bd691dcd3b3ca49b01863a010700de482d7475d683f99320', '0x6887995bf6db3a01eae6e9b70202246d566699e5e0d88b5c8358bfe966d7005f', 2, 10000000000, 'DOT', '3p7Pe163JcNwFRfzJNKe8SvRGtqfH1msvBYGqMg5qS8AgtkL', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000097-9c914-000002', '0x9c914c4ef6a5b5ff757d2c3409da25b2cadd36323323e9534aae29b8c9d1b2d4', '0x234cf4dfd9cfc47760369b758f6dda042a2e79c328d47194edfeffcb7a232b43', 2, 10000000000, 'DOT', '3pGz3Uj21VbLbap2JE8J6ztfSyKbBfLGgNi4NR8oAqyKTYsR', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000098-1845c-000002', '0x1845c1ac220804a63e160303cc596fa0c6213d3234e6dc6fc3fb8933a57292b5', '0x54981769d15ec1c38f6d07c054c07f8efeae0e5fb906b73876a465293fd44a08', 2, 10000000000, 'DOT', '3qWpnV8Sr19ciiqaFWAnoHFrz4YBUrU9HGueBfzEm2to3hmn', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000105-16525-000002', '0x16525ab163641d07551381d67fc3bf8b7f01ff135d9788e214364ffa0b24f147', '0x01c96aa45f59705a1dde2f5e3ce2cb66b52522501ef6ae222fa6ab4b7b01a5b2', 2, 10000000000, 'DOT', '3osfir9BuTnsHS9Zk8XjKLLASXybDGZd78Uxxt9o7yk7iFzp', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL),
	('0000000106-06979-000002', '0x06979c8d33ef6cd3e00907a69ab995c8395fb9ff667d9865c4b0578fe7cd6a99', '0x87c21a8993cfecd6d17d9f4e4e8188faafdee2502169c863c43cbca37121f096', 2, 10000000000, 'DOT', '3qPbQKGKVAhVHJXs4y51bnAUc5mRZqWdan2MmER9oSeKs3F4', '3t7dzxjQR8whrZfQM5ik64mADxPmamhPMDg4S7gufhyaQpmu', NULL);

INSERT INTO public.unclaimed_payment VALUES
	('0000000029-12585-000002', 'NoRemark', NULL, 'None', '0000000029-12585-000002', '0000000029-12585-000002', NULL),
	('0000000030-965f0-000002', 'InvalidRemark', 'it''s "no" purchase, ünïcode; \ and all', 'None', '0000000030-965f0-000002', '0000000030-965f0-000002', NULL),
	('0000000032-657d0-000002', 'DuplicateOpId', 'social_t_0::0.1::1::DMN_REG::sold-name::5HBQmQHxbZyCnqSPyj4A8gDmLSaFchbRR474xb1FkY4ro19z::duplicate.sub::DOT', 'None', '0000000032-657d0-000002', '0000000032-657d0-000002', NULL),
	('0000000031-eb8eb-000002', 'NoRemark', NULL, 'Fulfilled', '0000000031-eb8eb-000002', '0000000031-eb8eb-000002', '0000000038-c67b7-000023');

INSERT INTO public.watched_address VALUES
	('0xd104a3e210e3ae11097d61267c972ba0f779f8b0d3959f05ed074ee60b1dddae', 38, NULL, NULL),
	('0xacfb9b1cd0d4cc81eae04d5a5af3812adc1378cee556df33cd8ff8d6e38cc605', 38, NULL, NULL),
	('0x424c9dc745f5acfeae8317294b4fb00eb8ac1a05d334e684c6a6cd4162b7c854', 38, NULL, NULL),
	('0x6b6e18fa5f3d2562257a4733d5bd0c434670646e8081b4b0fcd4891dff1cb3bc', 38, NULL, NULL),
	('0xc72047372d2bfede765379d321554451c065ec20f4b8dfeb07f84f3a28564d09', 38, NULL, NULL),
	('0x8c620291dcc879cddd04c8e61df47c4d8751ac56f79658927fb0402da147c089', 38, NULL, NULL),
	('0x3e3e917cc52bf4f1fa448e06f7086d275c31955f073c8b04ce779399976bfe73', 38, NULL, NULL),
	('0x49a5289e8347b444811c4797b5143b76063d0321497aa4769feef12a7772b226', 38, NULL, NULL),
	('0x6a062a7f011e07c4786a930f9c9930e6ae7282f4a4344d885cda0ca652e2d673', 38, NULL, NULL),
	('0xec6095f034b076c08285016b341fdf77620536cb0d8a2e0211d62a89a4c3a443', 38, NULL, NULL),
	('0x1e8c194da08f7b1c1fa4381544b68bf32b003bf266ae1a32251b8b4575f34875', 38, NULL, NULL),
	('0xddc910c02711f2fdc1ee33bb1f2d29e7ce5f8e2b30a1697fb7849a754a9b608d', 38, NULL, NULL),
	('0xbbf7328153a4f98caba68e31705d016237d8fb2d790acbdbb6654bccb26b27e7', 38, NULL, NULL),
	('0x4d46c61628248e71420256840edb502baf4a2b164480b4b106e82a0b494e1b41', 38, NULL, NULL),
	('0xcc5f31bdfdf26c05b54dbed4dff5fbce78aaaa015403a4899b1a1e67d96431d2', 38, NULL, NULL),
	('0x8fdcc5edd3aa6f6b2a55dfc16a48354b93e2cacd599eecf5cb6060a9d83df398', 38, NULL, NULL),
	('0x37b129e8db223ba134e6253cd5ca26b6fcc293a771a052a53a3bb826a54e869f', 38, NULL, NULL),
	('0x933975b5b2fa324d2fbb9e3caf2134b094d8b6be067462fd9f7d9b6e3bfdb64c', 38, NULL, NULL),
	('0x5bcf515acb5de6fea82eba36b6e8028e4db7316302a24463602195c7a4864797', 38, NULL, NULL),
	('0x8955058e72cecbe3b0456d6407bfabe0762d0e145b0a3ac10224dc8a74e887dc', 38, NULL, NULL),
	('0x0ef7c54058ba0b598e57037bc95c02eb25bda8c12ce859088294ac244100826f', 38, NULL, NULL),
	('0xc66d385d81b714db3d987f1345e24444b439aa304ed308beb4cf5c3bd3860cca', 38, NULL, NULL),
	('0x2fa195171eed381e33c8731af184f23f65d627d6f25cbcbb0d2010711bff0d82', 38, NULL, NULL),
	('0x5232bd915abb2c704926eafa9eda58e85afcfc666f57c6a650a70f35fea0e5b1', 38, NULL, NULL),
	('0x63a4955cb7a852373181def21016932e25c30c208b3662c436b9fc819b597c2f', 38, NULL, NULL),
	('0xb2ef50b318c708449a3eeb632ea4b56d29f5893563ca71dc85f1980a5b08cd57', 38, NULL, NULL),
	('0xcf79f826c3b03266998b8920ad88f4aac3cd23b7b0c37dd5d1dcd2c0348e6df9', 38, NULL, NULL),
	('0xb2d14fc3feb473812f946460499203fa1463ae370c20e080914eb571c0ab6daf', 38, NULL, NULL),
	('0x90e9cdc64db90f864e2d09db49bc2effdbd7e21a2a1b87631189bc2260eb2367', 38, NULL, NULL),
	('0xcae6422805d7f0677ed44b47c6aefe3cf0d40729a0cace7de06ee010d6a04edd', 38, NULL, NULL),
	('0x43d501361c4569c9de9b8b2d1befdd13bff3a3747d5436c492834ba2f955372b', 38, NULL, NULL),
	('0x2384d66455a5ed3f90c15a2802d4a546f12d4827f662c7efd418834a6dfe4f1e', 38, NULL, NULL),
	('0x1697520d555800f6e8612558032cb0a08de0f1ac30e7b138f7a68341274ed8c7', 38, NULL, NULL),
	('0x4b6c5f34bbab6cfa880ba2d74c0cdf6bfefacfeac65abf9fad35787ac371e13c', 38, NULL, NULL),
	('0x269f322ad24d45e5a1389e3e373bfd58d3d056f056ba505a4c4cb1fcf7cb241d', 38, NULL, NULL),
	('0x83162056ae3697d0ed15708b378eead2611a9f947df91ef9a018714b2f6571c1', 38, NULL, NULL),
	('0xc467baaeebc1f64a4f67d18f38f7e9a2f2b89b77638d0d165be9950e90e570f0', 38, NULL, NULL),
	('0xb8afb8fc4c1e1aba2418842159d969765d773dc6a0af073f067efc677d3b50ac', 38, NULL, NULL),
	('0xa4dfdabf8936eb618a56a86ba11e010cfae349f10f9febb17395045225c528ba', 38, NULL, NULL),
	('0x4b0fd4c4ee49224c1f12a719e807207fc78a13b94753e1101bb6994264ed06d9', 38, NULL, NULL);

INSERT INTO settlement.closed_orders VALUES
	('domain', 'Refunded', 1),
	('energy', 'Refunded', 1),
	('domain', 'Completed', 1),
	('energy', 'Completed', 1);

INSERT INTO settlement.deployment VALUES
	(true, '{"basis": {"payers": ["0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a"], "protName": "social_t_0", "treasury": "0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b", "retiredAt": {}, "startBlock": 0, "destination": "1"}, "token": {"name": "DOT", "decimals": 10}, "assets": [{"name": "USDT", "assetId": 1984, "decimals": 6, "listedFrom": 0}, {"name": "USDC", "assetId": 1337, "decimals": 6, "listedFrom": 0}], "hostGenesis": "0xbf1055f84dc86840313add974572259470cdfaffc4f2750d23a954e45f7c745a", "depositsFrom": 0, "sellerPrefix": 0, "sellerGenesis": "0x2da7cfca1d59b5bf8a7188032490efa3461a99ce48ed6d4ec318894ad0bc8eee"}');

INSERT INTO settlement.heartbeat VALUES
	(true, '{"at": 1798900882167, "offer": {"HOST_TLDS": "polka,sub", "ENERGY_MAX": "10000000000000", "ENERGY_MIN": "0", "HOST_CHAIN": "1", "PRICE_FACTOR": 0.01, "ENERGY_ENABLED": "true", "SELLER_TREASURY": "0xe05b02893466412c17bbd22b670539f5df098594817fc0016c33bf9c0705326b", "REMARK_PROT_NAME": "social_t_0"}, "seller": {"signer": {"account": "0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a", "balance": "1949578237202"}, "readHeight": 104, "finalizedTime": 1798900872000, "finalizedHeight": 105}, "caughtUp": {"at": 1798900872000, "height": 104}, "problems": [{"code": "ProcessorDown", "message": "The processor is not running."}]}');

INSERT INTO settlement.host_coverage VALUES
	('0xfa12ff59f5802764c7042c5bc8e5894ea898beb0796819594f5cc70346360e2a', '{"to": {"nonce": 5, "height": 66}, "from": {"nonce": 1, "height": 8}, "since": 1798900001956, "earlier": null, "retiredAt": null}');

INSERT INTO settlement.host_record VALUES
	('0000000033-e1c2d-000002', 18, 0, '0xb1d4965503bee663f74f2c2c21efcaf7d26ec1908313e0e514bb16633ad1ef07', '2027-01-02 14:27:36.833+00', 'squid/1 0000000033-e1c2d-000002 delivered', 'unproven', NULL),
	('0000000020-195c7-000002', 22, 0, '0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', '2027-01-02 14:27:48.918+00', 'squid/1 0000000020-195c7-000002 delivered price=10000000000 mapped=13,1798900032381', 'done', NULL),
	('0000000021-c2e36-000002', 22, 1, '0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', '2027-01-02 14:27:48.918+00', 'squid/1 0000000021-c2e36-000002 delivered price=100000000 mapped=13,1798900032381', 'done', NULL),
	('0000000022-2d66f-000002', 22, 2, '0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', '2027-01-02 14:27:48.918+00', 'squid/1 0000000022-2d66f-000002 rejected price=10000000000 mapped=13,1798900032381 error=ErrorRegPaymentTokenInvalid', 'done', NULL),
	('0000000023-61f88-000002', 22, 3, '0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', '2027-01-02 14:27:48.918+00', 'squid/1 0000000023-61f88-000002 rejected price=100000000 mapped=13,1798900032381 error=ErrorNrgPaymentTokenInvalid', 'done', NULL),
	('0000000024-7aa37-000002', 22, 4, '0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', '2027-01-02 14:27:48.918+00', 'squid/1 0000000024-7aa37-000002 rejected price=10000000000 mapped=13,1798900032381 error=ErrorRegPaymentAmountInsufficient', 'done', NULL),
	('0000000025-d106a-000002', 22, 5, '0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', '2027-01-02 14:27:48.918+00', 'squid/1 0000000025-d106a-000002 rejected price=100000000 mapped=13,1798900032381 error=ErrorNrgPaymentTokenInvalid', 'done', NULL),
	('0000000026-44cab-000002', 22, 6, '0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', '2027-01-02 14:27:48.918+00', 'squid/1 0000000026-44cab-000002 rejected price=10000000000 mapped=13,1798900032381 error=ErrorRegPaymentTokenInvalid', 'done', NULL),
	('0000000028-8766e-000002', 22, 7, '0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', '2027-01-02 14:27:48.918+00', 'squid/1 0000000028-8766e-000002 rejected price=10000000000 mapped=17,1798900056747 error=ErrorRegPaymentAmountInsufficient', 'done', NULL),
	('0000000031-eb8eb-000002', 22, 8, '0x99f2f70a14f30f738fd0d4b6517f7cb09318c6266b284a7f82222bfbb3613335', '2027-01-02 14:27:48.918+00', 'squid/1 0000000031-eb8eb-000002 rejected error=ErrorRefundedByOperator', 'done', NULL),
	('0000000078-1247b-000002', 60, 0, '0xf8c98e7c17dd2380fae8578e0e8846152fad0a16a4524e39ed858eedd4c58992', '2027-01-02 14:33:20.822+00', 'squid/1 0000000078-1247b-000002 delivered price=10000000000 mapped=55,1798900370317', 'done', NULL),
	('0000000079-72bd0-000002', 63, 0, '0x9e1ef997e296a703444dd61255e85a6fce151b6a6051d30f9072c911c0341dc0', '2027-01-02 14:33:39.068+00', 'squid/1 0000000079-72bd0-000002 delivered price=100000000 mapped=55,1798900370317', 'done', NULL),
	('0000000080-7e467-000002', 63, 1, '0x9e1ef997e296a703444dd61255e85a6fce151b6a6051d30f9072c911c0341dc0', '2027-01-02 14:33:39.068+00', 'squid/1 0000000080-7e467-000002 rejected price=10000000000 mapped=55,1798900370317 error=ErrorRegPaymentTokenInvalid', 'done', NULL),
	('0000000081-57e9c-000002', 63, 2, '0x9e1ef997e296a703444dd61255e85a6fce151b6a6051d30f9072c911c0341dc0', '2027-01-02 14:33:39.068+00', 'squid/1 0000000081-57e9c-000002 rejected price=100000000 mapped=59,1798900394636 error=ErrorNrgPaymentTokenInvalid', 'done', NULL);

INSERT INTO settlement.outbox VALUES
	('host', '0xfa12ff59f5802764c7042c5bc8e5894ea898beb0796819594f5cc70346360e2a', 5, 45, 192, '0xfd038400fa12ff59f5802764c7042c5bc8e5894ea898beb0796819594f5cc70346360e2a013ac6053ca814ea9e555a2badaa50dc43e1bdb7616894fa6df8166aaa0386320125faf12c6751f27a6d35e875d98e44105964993eff078d236d81ba536c4dbd85060414001c04041c02083c00010097feebb930073ad56891ec5549d142f8c360d1ec6d4abeec0ab7acdf03af1fc04461636365707465642d6e616d652e73756200a019280000004d0173717569642f3120303030303030303038392d37303936622d3030303030322064656c6976657265642070726963653d3130303030303030303030206d61707065643d36332c31373938393030343139303638'),
	('seller', '0x86ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a', 8, 2005000, 196, '0xe505840086ca6bb379a0ec6d90c4d91cfffb52fc449712b000076a9cfd265cb9b046247a01bced566e458e506dd92ae17ec1f12054d3e9307afb589288d0217ce289e2d60d71860466e24534b8f89155b5208de1ea307d59b51ed079dd231d568a8bd5518a4604200000002804042802083209011f002649bb9f7801e4f9525fdedb3932b6ccd7be6fbe48f54086cf9d69f1ac9cf4750248e8010000750373717569642f3120696e766f69636520616464726573733d30786336366433383564383162373134646233643938376631333435653234343434623433396161333034656433303862656234636635633362643338363063636120726561736f6e3d726566756e6420616d6f756e743d3830303030303020746f3d3078323634396262396637383031653466393532356664656462333933326236636364376265366662653438663534303836636639643639663161633963663437352061737365743d31393834207265663d32373163313934353731346131383630');

INSERT INTO settlement.record_cursor VALUES
	('0000000038-c67b7-000001-000005-000001');

INSERT INTO settlement.refund_request VALUES
	('0000000024-7aa37-000002', false, NULL);

INSERT INTO settlement.takings VALUES
	(-1, 40000000000, 0);

INSERT INTO squid_processor.hot_block VALUES
	(106, '0x06979c8d33ef6cd3e00907a69ab995c8395fb9ff667d9865c4b0578fe7cd6a99'),
	(107, '0x17b08f6b5ef071367eaf29751bbf620322cca826ffb864388b5823d785b64f9b');

INSERT INTO squid_processor.hot_change_log VALUES
	(106, 0, '{"id": "3qPbQKGKVAhVHJXs4y51bnAUc5mRZqWdan2MmER9oSeKs3F4", "kind": "insert", "table": "account"}'),
	(106, 1, '{"id": "0000000106-06979-000002", "kind": "insert", "table": "transfer"}'),
	(106, 2, '{"id": "0000000106-06979-000002", "kind": "insert", "table": "payment"}'),
	(106, 3, '{"id": "not-final-energy", "kind": "insert", "table": "energy_order"}'),
	(107, 0, '{"id": "0000000107-17b08-000003", "kind": "insert", "table": "address_deposit"}');

INSERT INTO squid_processor.status VALUES
	(0, 105, '0x16525ab163641d07551381d67fc3bf8b7f01ff135d9788e214364ffa0b24f147', 72);

INSERT INTO webhook.event VALUES
	('held_0000000003-e755d-000002_HistoryUnavailable', NULL, NULL, 0, NULL),
	('held_0000000027-ec498-000002_InsufficientFunds', NULL, NULL, 0, NULL),
	('held_0000000004-357c8-000002_HistoryUnavailable', NULL, NULL, 0, NULL),
	('held_0000000033-e1c2d-000002_DeliveryUnproven', NULL, NULL, 0, NULL),
	('delivered_0000000020-195c7-000002', NULL, NULL, 0, NULL),
	('delivered_0000000021-c2e36-000002', NULL, NULL, 0, NULL),
	('held_0000000024-7aa37-000002_RefundTooSmall', NULL, NULL, 0, NULL),
	('held_0000000025-d106a-000002_RefundTooLarge', NULL, NULL, 0, NULL),
	('held_0000000026-44cab-000002_InsufficientFunds', NULL, NULL, 0, NULL),
	('refunded_0000000022-2d66f-000002', NULL, NULL, 0, NULL),
	('refunded_0000000023-61f88-000002', NULL, NULL, 0, NULL),
	('refunded_0000000031-eb8eb-000002', NULL, NULL, 0, NULL),
	('held_0000000028-8766e-000002_RefundFailed', NULL, NULL, 0, NULL),
	('held_0000000004-357c8-000002_HostStalled', '{"id":"held_0000000004-357c8-000002_HostStalled","type":"payment.held","timestamp":"2027-01-02T14:40:39.754Z","data":{"id":"0000000004-357c8-000002","paidAt":"2027-01-02T14:26:00.000Z","block":4,"extrinsicHash":"0xca60e32101a59883c542fb474f367ad0d9892006ab5874508d6e761d152e78a7","paidBy":"14vGXuaNT75GBk7HHqGmY8YGeN4uYQmyjZGBh94ku4WGAMAm","amountTokens":"1","token":"DOT","amountPlanck":"10000000000","pricePlanck":null,"product":"energy","opId":"pruned-energy","item":"10000000000","target":"5FyyPaKJbKonkD6mLCDmPyi7nk5Fr7Dqf4XhXr5QLyUjydKg","state":"Received","holdReason":"HostStalled","unclaimedReason":null,"error":null,"errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":null,"decidedAtBlock":null,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::NRG_GEN::pruned-energy::5FyyPaKJbKonkD6mLCDmPyi7nk5Fr7Dqf4XhXr5QLyUjydKg::10000000000::DOT","assetId":null,"refundTo":null,"excessExtrinsicHash":null}}', '2027-01-02 14:41:53.997+00', 6, 'HTTP 503'),
	('held_0000000090-f6cb1-000002_HostStalled', '{"id":"held_0000000090-f6cb1-000002_HostStalled","type":"payment.held","timestamp":"2027-01-02T14:40:39.754Z","data":{"id":"0000000090-f6cb1-000002","paidAt":"2027-01-02T14:33:36.000Z","block":90,"extrinsicHash":"0x0e6446e17ddc50d33d363debedbdeb1eb9ac2d25e19d867f77af43c7c546a888","paidBy":"12Mw4SUMYQL35baiZMiCgQLWq2rwm5EUee2pohPXHAEaBbo","amountTokens":"1","token":"DOT","amountPlanck":"10000000000","pricePlanck":"100000000","product":"energy","opId":"accepted-energy","item":"10000000000","target":"5C64njBQVm8rbYb4kvJi4XaBfD3DFTX6Q9uYfWi2yC8iPug9","state":"Accepted","holdReason":"HostStalled","unclaimedReason":null,"error":null,"errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":null,"decidedAtBlock":null,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::NRG_GEN::accepted-energy::5C64njBQVm8rbYb4kvJi4XaBfD3DFTX6Q9uYfWi2yC8iPug9::10000000000::DOT","assetId":null,"refundTo":null,"excessExtrinsicHash":null}}', '2027-01-02 14:41:54.014+00', 6, 'HTTP 503'),
	('delivered_0000000078-1247b-000002', '{"id":"delivered_0000000078-1247b-000002","type":"payment.delivered","timestamp":"2027-01-02T14:33:33.008Z","data":{"id":"0000000078-1247b-000002","paidAt":"2027-01-02T14:32:48.000Z","block":78,"extrinsicHash":"0x435bd453e2d3174810fab259a0b189b86fe7a1819c61d5f9d8a96e10e2046786","paidBy":"1P8e4gcN6RWpnLWqVxtYxaUYsZ98R4RWM4jQ8seVyJPaVar","amountTokens":"1","token":"DOT","amountPlanck":"10000000000","pricePlanck":"10000000000","product":"domain","opId":"delivered-name","item":"delivered-name.sub","target":"5CSqVjRYWKA3PFKzsrutQokKhFZVS7WHRrLFEqtHwtGsQC38","state":"Delivered","holdReason":null,"unclaimedReason":null,"error":null,"errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":"2027-01-02T14:33:20.822Z","decidedAtBlock":60,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::DMN_REG::delivered-name::5CSqVjRYWKA3PFKzsrutQokKhFZVS7WHRrLFEqtHwtGsQC38::delivered-name.sub::DOT","assetId":null,"refundTo":null,"excessExtrinsicHash":null}}', '2027-01-02 14:41:53.97+00', 6, 'HTTP 503'),
	('held_0000000089-7096b-000002_HostStalled', '{"id":"held_0000000089-7096b-000002_HostStalled","type":"payment.held","timestamp":"2027-01-02T14:40:39.754Z","data":{"id":"0000000089-7096b-000002","paidAt":"2027-01-02T14:33:36.000Z","block":89,"extrinsicHash":"0x7bb6aaf8844c13a75120e23df4b1568f2e5c987f80dc88df0f1f42bf58a8b965","paidBy":"14SHxZKgYJT7VJjyNsjSdzH7ri1oJzEcUCuYihcis6Lz2jCY","amountTokens":"1","token":"DOT","amountPlanck":"10000000000","pricePlanck":"10000000000","product":"domain","opId":"accepted-name","item":"accepted-name.sub","target":"5FVzpE4cgXBe3mjTREgSVqSy1629cggUPiB4ZQdNK1KTrEHY","state":"Accepted","holdReason":"HostStalled","unclaimedReason":null,"error":null,"errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":null,"decidedAtBlock":null,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::DMN_REG::accepted-name::5FVzpE4cgXBe3mjTREgSVqSy1629cggUPiB4ZQdNK1KTrEHY::accepted-name.sub::DOT","assetId":null,"refundTo":null,"excessExtrinsicHash":null}}', '2027-01-02 14:41:54.004+00', 6, 'HTTP 503'),
	('held_0000000091-ec76a-000002_HostStalled', '{"id":"held_0000000091-ec76a-000002_HostStalled","type":"payment.held","timestamp":"2027-01-02T14:40:39.754Z","data":{"id":"0000000091-ec76a-000002","paidAt":"2027-01-02T14:33:36.000Z","block":91,"extrinsicHash":"0xb2320a5c2f21ffdc5591d0642eb0b6ff54be9460e56ef321b2ba01d8bc2881ec","paidBy":"16UaMmcTqCQPMGLPfPmpMh3KmkeZgKBvM29Z6eup5jvRM4vM","amountTokens":"1","token":"DOT","amountPlanck":"10000000000","pricePlanck":"10000000000","product":"domain","opId":"declined-name","item":"declined-name.sub","target":"5HYHDSMPyR8uujKshkipDYDAv8euz1dnGXR4wMvTXetuAkqk","state":"Declined","holdReason":"HostStalled","unclaimedReason":null,"error":"ErrorRegPaymentTokenInvalid","errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":null,"decidedAtBlock":null,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::DMN_REG::declined-name::5HYHDSMPyR8uujKshkipDYDAv8euz1dnGXR4wMvTXetuAkqk::declined-name.sub::KSM","assetId":null,"refundTo":null,"excessExtrinsicHash":null}}', '2027-01-02 14:41:17.312+00', 5, 'HTTP 503'),
	('held_0000000096-83109-000002_HostStalled', '{"id":"held_0000000096-83109-000002_HostStalled","type":"payment.held","timestamp":"2027-01-02T14:40:39.754Z","data":{"id":"0000000096-83109-000002","paidAt":"2027-01-02T14:34:00.000Z","block":96,"extrinsicHash":"0x6887995bf6db3a01eae6e9b70202246d566699e5e0d88b5c8358bfe966d7005f","paidBy":"124vQDvkYTtasnLzwTgyZDUXBJqRjt9Jdr2bcDfesVUWoexp","amountTokens":"1","token":"DOT","amountPlanck":"10000000000","pricePlanck":null,"product":"domain","opId":"stalled-name","item":"stalled-name.sub","target":"5D8dFtfgggd7SFLUypdyR4eNKgqn3abAZMJ7SvgJKQSzdDs5","state":"Received","holdReason":"HostStalled","unclaimedReason":null,"error":null,"errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":null,"decidedAtBlock":null,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::DMN_REG::stalled-name::5D8dFtfgggd7SFLUypdyR4eNKgqn3abAZMJ7SvgJKQSzdDs5::stalled-name.sub::DOT","assetId":null,"refundTo":null,"excessExtrinsicHash":null}}', '2027-01-02 14:41:17.823+00', 5, 'HTTP 503'),
	('held_0000000092-707fd-000002_HostStalled', '{"id":"held_0000000092-707fd-000002_HostStalled","type":"payment.held","timestamp":"2027-01-02T14:40:39.754Z","data":{"id":"0000000092-707fd-000002","paidAt":"2027-01-02T14:33:36.000Z","block":92,"extrinsicHash":"0x0fbe26a5a1dab36d9e963ede9d4c23babe6f85d5cf2f6b884aec867f805fd1a8","paidBy":"159a3toiFu94937knQUk38H2qPNHpLck6YL7hKcS7fwLfMgf","amountTokens":"1","token":"DOT","amountPlanck":"10000000000","pricePlanck":"100000000","product":"energy","opId":"declined-energy","item":"10000000000","target":"5GDGuZYeQ7sahW7EpmRjtySsymNe834c23bdY2d5ZaupUhCu","state":"Declined","holdReason":"HostStalled","unclaimedReason":null,"error":"ErrorNrgPaymentTokenInvalid","errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":null,"decidedAtBlock":null,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::NRG_GEN::declined-energy::5GDGuZYeQ7sahW7EpmRjtySsymNe834c23bdY2d5ZaupUhCu::10000000000::KSM","assetId":null,"refundTo":null,"excessExtrinsicHash":null}}', '2027-01-02 14:41:17.833+00', 5, 'HTTP 503'),
	('held_0000000097-9c914-000002_HostStalled', '{"id":"held_0000000097-9c914-000002_HostStalled","type":"payment.held","timestamp":"2027-01-02T14:40:39.754Z","data":{"id":"0000000097-9c914-000002","paidAt":"2027-01-02T14:34:00.000Z","block":97,"extrinsicHash":"0x234cf4dfd9cfc47760369b758f6dda042a2e79c328d47194edfeffcb7a232b43","paidBy":"12EWohZjFM6zDwV2wKVdXmSmMPKMeXhhQ3CP9H8NCuKfaLaB","amountTokens":"1","token":"DOT","amountPlanck":"10000000000","pricePlanck":null,"product":"energy","opId":"stalled-energy","item":"10000000000","target":"5DJDfNJfPZqWnQUWygSdPcccVmKhxE9ZKYTtyz91epJ9PvpT","state":"Received","holdReason":"HostStalled","unclaimedReason":null,"error":null,"errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":null,"decidedAtBlock":null,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::NRG_GEN::stalled-energy::5DJDfNJfPZqWnQUWygSdPcccVmKhxE9ZKYTtyz91epJ9PvpT::10000000000::DOT","assetId":null,"refundTo":null,"excessExtrinsicHash":null}}', '2027-01-02 14:41:17.836+00', 5, 'HTTP 503'),
	('delivered_0000000079-72bd0-000002', '{"id":"delivered_0000000079-72bd0-000002","type":"payment.delivered","timestamp":"2027-01-02T14:33:51.222Z","data":{"id":"0000000079-72bd0-000002","paidAt":"2027-01-02T14:32:48.000Z","block":79,"extrinsicHash":"0x347c19a19fa0e1a0cad649ff765f876adcb24fff5de876cb9171d3c73ac2f483","paidBy":"1MmGvr1iiU7F3kdsY7gvgF23MU8kpLcJbTTuJo2NePatg4F","amountTokens":"1","token":"DOT","amountPlanck":"10000000000","pricePlanck":"100000000","product":"energy","opId":"delivered-energy","item":"10000000000","target":"5CRU8bawrwCdoWk7uu4gnXQsBjUV4WnUE6iyk1ofpZN4iGTc","state":"Delivered","holdReason":null,"unclaimedReason":null,"error":null,"errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":"2027-01-02T14:33:39.068Z","decidedAtBlock":63,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::NRG_GEN::delivered-energy::5CRU8bawrwCdoWk7uu4gnXQsBjUV4WnUE6iyk1ofpZN4iGTc::10000000000::DOT","assetId":null,"refundTo":null,"excessExtrinsicHash":null}}', '2027-01-02 14:41:53.98+00', 6, 'HTTP 503'),
	('held_0000000027-ec498-000002_HostStalled', '{"id":"held_0000000027-ec498-000002_HostStalled","type":"payment.held","timestamp":"2027-01-02T14:40:39.754Z","data":{"id":"0000000027-ec498-000002","paidAt":"2027-01-02T14:27:30.744Z","block":27,"extrinsicHash":"0x9abd6ec937476e29dbc0d1d993874c6693fbe22572c5c47d0b58925b198cdd7d","paidBy":"12DkeAhjtYdkKrNXg2WsWyyuqdBerjusrb1DA41CiCWNRZJB","amountTokens":"100","token":"DOT","amountPlanck":"1000000000000","pricePlanck":"1000000000000","product":"domain","opId":"registrar-short-name","item":"abcd.sub","target":"5DHTVqSg2mNGtKN1iPTsNq9kz1C1ASMjn6Gizm1rA7UrFKsd","state":"Accepted","holdReason":"HostStalled","unclaimedReason":null,"error":null,"errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":null,"decidedAtBlock":null,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::DMN_REG::registrar-short-name::5DHTVqSg2mNGtKN1iPTsNq9kz1C1ASMjn6Gizm1rA7UrFKsd::abcd.sub::DOT","assetId":null,"refundTo":null,"excessExtrinsicHash":null}}', '2027-01-02 14:41:54.019+00', 6, 'HTTP 503'),
	('held_0000000098-1845c-000002_HostStalled', '{"id":"held_0000000098-1845c-000002_HostStalled","type":"payment.held","timestamp":"2027-01-02T14:40:39.754Z","data":{"id":"0000000098-1845c-000002","paidAt":"2027-01-02T14:40:00.000Z","block":98,"extrinsicHash":"0x54981769d15ec1c38f6d07c054c07f8efeae0e5fb906b73876a465293fd44a08","paidBy":"13UMYhyA5rfGM5WatbY8E3oxtUXwwiqZzwPxxXyoo6F9Auny","amountTokens":"1","token":"DOT","amountPlanck":"10000000000","pricePlanck":null,"product":"domain","opId":"forced-name","item":"forced-name.sub","target":"5EY4QNi6E5PnuYW4vxV85typ2rYJFRHRvSfUoEzTF1DczKer","state":"Received","holdReason":"HostStalled","unclaimedReason":null,"error":null,"errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":null,"decidedAtBlock":null,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::DMN_REG::forced-name::5EY4QNi6E5PnuYW4vxV85typ2rYJFRHRvSfUoEzTF1DczKer::forced-name.sub::DOT","assetId":null,"refundTo":null,"excessExtrinsicHash":null}}', '2027-01-02 14:41:17.836+00', 5, 'HTTP 503'),
	('not-operational_1798900815648_HostUnreachable', '{"id":"not-operational_1798900815648_HostUnreachable","type":"service.not_operational","timestamp":"2027-01-02T14:41:15.798Z","data":{"since":"2027-01-02T14:40:15.648Z","problems":[{"code":"HostUnreachable","message":"The host chain cannot be read."}]}}', '2027-01-02 14:41:22.969+00', 1, 'HTTP 503'),
	('held_0000000003-e755d-000002_HostStalled', '{"id":"held_0000000003-e755d-000002_HostStalled","type":"payment.held","timestamp":"2027-01-02T14:40:39.754Z","data":{"id":"0000000003-e755d-000002","paidAt":"2027-01-02T14:25:36.000Z","block":3,"extrinsicHash":"0xb2f7a74dcddfaad7e652ee5ee9cd17ef1d934955e8a333a0e77eab67bb54110a","paidBy":"1pEFDpnt3UkBv4VWt9hYMJzYEYHrYZN229KN6AdvmiVbc89","amountTokens":"1","token":"DOT","amountPlanck":"10000000000","pricePlanck":null,"product":"domain","opId":"pruned-name","item":"pruned-name.sub","target":"5Csw6tZj2GDGkP3yZF6hQCUqgcYeAF1DwXQqCoBHNggyRD8B","state":"Received","holdReason":"HostStalled","unclaimedReason":null,"error":null,"errorDetail":null,"refundRequest":null,"refundError":null,"decidedAt":null,"decidedAtBlock":null,"closedAt":null,"closedAtBlock":null,"refundExtrinsicHash":null,"remark":"social_t_0::0.1::1::DMN_REG::pruned-name::5Csw6tZj2GDGkP3yZF6hQCUqgcYeAF1DwXQqCoBHNggyRD8B::pruned-name.sub::DOT","assetId":null,"refundTo":null,"excessExtrinsicHash":null}}', '2027-01-02 14:41:53.99+00', 6, 'HTTP 503');

INSERT INTO webhook.outage VALUES
	(true, '2027-01-02 14:40:15.648+00', '{HostUnreachable}');

SELECT pg_catalog.setval('pending.migrations_id_seq', 1, true);

SELECT pg_catalog.setval('public.migrations_id_seq', 8, true);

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

ALTER TABLE ONLY public.address_deposit
    ADD CONSTRAINT address_deposit_pkey PRIMARY KEY (id);

ALTER TABLE ONLY public.address_outflow
    ADD CONSTRAINT address_outflow_pkey PRIMARY KEY (id);

ALTER TABLE ONLY public.address_reread
    ADD CONSTRAINT address_reread_pkey PRIMARY KEY (last_height);

ALTER TABLE ONLY public.address_watch
    ADD CONSTRAINT address_watch_pkey PRIMARY KEY (singleton);

ALTER TABLE ONLY public.watched_address
    ADD CONSTRAINT watched_address_pkey PRIMARY KEY (address);

ALTER TABLE ONLY settlement.closed_orders
    ADD CONSTRAINT closed_orders_pkey PRIMARY KEY (product, state);

ALTER TABLE ONLY settlement.deployment
    ADD CONSTRAINT deployment_pkey PRIMARY KEY (singleton);

ALTER TABLE ONLY settlement.excess_request
    ADD CONSTRAINT excess_request_pkey PRIMARY KEY (payment_id);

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

ALTER TABLE ONLY settlement.takings
    ADD CONSTRAINT takings_pkey PRIMARY KEY (asset_id);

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

CREATE INDEX "IDX_48dd383356f68aec689a44d053" ON public.seller_record USING btree (payout_tx_id);

CREATE INDEX "IDX_4e21006496ef49995f4cf5ff8c" ON public.domain USING btree (owner_id);

CREATE INDEX "IDX_4e8a71d49178713814c351cc13" ON public.domain_registration_order USING btree (payment_id);

CREATE INDEX "IDX_4fa31a696ebf6ac88a6245d0cd" ON public.seller_record USING btree (refund_tx_id);

CREATE INDEX "IDX_51c3b177d06149a223a1db34ee" ON public.payment USING btree (transfer_id);

CREATE INDEX "IDX_5533da2571d04a069c4b08bdad" ON public.energy_order USING btree (payment_id);

CREATE INDEX "IDX_60bbd75153c160a415b69ff4f4" ON public.payment USING btree (state, block_height);

CREATE INDEX "IDX_6c2f2cb0ee0b5138636a410530" ON public.energy_order USING btree (created_at_time);

CREATE INDEX "IDX_76bdfed1a7eb27c6d8ecbb7349" ON public.transfer USING btree (from_id);

CREATE INDEX "IDX_76d33d4d20c088283387628ae5" ON public.payment USING btree (excess_returned_by_id);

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

CREATE INDEX address_deposit_address_idx ON public.address_deposit USING btree (address);

CREATE INDEX address_deposit_height_idx ON public.address_deposit USING btree (height);

CREATE INDEX address_outflow_address_idx ON public.address_outflow USING btree (address);

CREATE INDEX address_outflow_height_idx ON public.address_outflow USING btree (height);

CREATE INDEX failed_record ON public.seller_record USING btree (split_part(record, ' '::text, 2)) WHERE (failure IS NOT NULL);

CREATE INDEX payment_held ON public.payment USING btree (((hold_reason IS NULL))) WHERE (hold_reason IS NOT NULL);

CREATE INDEX payment_name ON public.payment USING btree ("left"(split_part(lower(split_part(remark, '::'::text, 7)), '.'::text, 1), 64));

CREATE INDEX unclaimed_name ON public.unclaimed_payment USING btree ("left"(split_part(lower(split_part(remark, '::'::text, 7)), '.'::text, 1), 64));

CREATE INDEX unclaimed_op_id ON public.unclaimed_payment USING btree ("left"(split_part(remark, '::'::text, 5), 64));

CREATE INDEX watched_address_reread_at_idx ON public.watched_address USING btree (reread_at) WHERE (reread_at IS NOT NULL);

CREATE INDEX watched_address_reread_to_idx ON public.watched_address USING btree (reread_to) WHERE (reread_to IS NOT NULL);

CREATE INDEX host_record_payment_id_idx ON settlement.host_record USING btree (payment_id) WHERE (record ~~ '% error=ErrorRefundedByOperator%'::text);

CREATE INDEX event_due_at_idx ON webhook.event USING btree (due_at) WHERE (due_at IS NOT NULL);

CREATE TRIGGER count_closed AFTER UPDATE ON public.payment REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION settlement.count_closed();

ALTER TABLE ONLY public.transfer
    ADD CONSTRAINT "FK_0751309c66e97eac9ef11493623" FOREIGN KEY (to_id) REFERENCES public.account(id);

ALTER TABLE ONLY public.domain_registration_order
    ADD CONSTRAINT "FK_2270f48590b35e98d6e164b6082" FOREIGN KEY (domain_id) REFERENCES public.domain(id);

ALTER TABLE ONLY public.energy_order
    ADD CONSTRAINT "FK_2420e719760ddbcbb4c36165a76" FOREIGN KEY (purchase_tx_id) REFERENCES public.transfer(id);

ALTER TABLE ONLY public.unclaimed_payment
    ADD CONSTRAINT "FK_2c1ee1a50d1f2cd70e77c30c4c4" FOREIGN KEY (payment_id) REFERENCES public.payment(id);

ALTER TABLE ONLY public.seller_record
    ADD CONSTRAINT "FK_48dd383356f68aec689a44d0537" FOREIGN KEY (payout_tx_id) REFERENCES public.transfer(id);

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

ALTER TABLE ONLY public.payment
    ADD CONSTRAINT "FK_76d33d4d20c088283387628ae59" FOREIGN KEY (excess_returned_by_id) REFERENCES public.seller_record(id);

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
