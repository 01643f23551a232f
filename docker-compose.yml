# A name with no value is passed on from .env. No container is given the file itself, so the API has no signing key.
x-database: &database
  DB_HOST: db
  DB_NAME: seller
  DB_USER: seller
  DB_PASS: ${POSTGRES_PASSWORD:?Add a POSTGRES_PASSWORD of your own to .env}

x-shop: &shop
  SELLER_CHAIN:
  SELLER_RPC_URL:
  SELLER_RPC_RATE:
  SELLER_TOKEN:
  SELLER_TOKEN_DECIMALS:
  SELLER_SS58_PREFIX:
  SELLER_START_BLOCK:
  SELLER_ASSETS:
  ASSETS_START_BLOCK:
  SELLER_TREASURY:
  SELLER_PREVIOUS_PAYERS:
  SELLER_KEYS_CHECKED_TO:
  HOST_CHAIN:
  HOST_RPC_URL:
  HOST_RPC_RATE:
  HOST_PREVIOUS_REGISTRARS:
  HOST_TLDS:
  REMARK_PROT_NAME:
  PRICE_FACTOR:
  ASSET_PRICE_FACTORS:
  ENERGY_ENABLED:
  ENERGY_MIN:
  ENERGY_MAX:
  SELLER_PAUSED:
  STALL_MINUTES:
  REFUND_MIN:
  REFUND_AUTO_MAX:
  PAYOUT_ADDRESS:
  PAYOUT_KEEP:
  MERCHANT_KEYS:
  INVOICES_DB: ${INVOICES_DB:-postgres://seller:${POSTGRES_PASSWORD}@invoices/seller}
  BACKUP_DIR: /backups
  INVOICES_PER_SECOND:
  STARKNET_ADDRESS:
  STARKNET_RPC_URL:
  STARKNET_START_BLOCK:
  STARKNET_TOKENS:
  STARKNET_FINALITY:
  LOG_LEVEL:
  HTTPS_PROXY: ${https_proxy:-${HTTPS_PROXY:-}}
  HTTP_PROXY: ${http_proxy:-${HTTP_PROXY:-}}
  NO_PROXY: ${no_proxy:-${NO_PROXY:-}}

x-squid: &squid
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    migrate:
      condition: service_completed_successfully

services:
  db: &postgres
    image: postgres:17
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_DB: seller
      POSTGRES_USER: seller
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Add a POSTGRES_PASSWORD of your own to .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=seller]
      interval: 2s
      retries: 30

  # The invoice store. No chain can rebuild it, so a re-index must leave its volume alone. Nothing waits for it, since
  # orders go on without it, and whoever opens it first migrates it.
  invoices:
    <<: *postgres
    volumes:
      - invoices:/var/lib/postgresql/data

  migrate:
    build: .
    command: [seller-squid, migrate]
    environment: *database
    depends_on:
      db:
        condition: service_healthy

  processor:
    <<: *squid
    command: [seller-squid, process]
    environment:
      <<: [*database, *shop]
      SELLER_PAYER_SURI:
      HOST_REGISTRAR_SURI:
      SELLER_PORTAL_URL:
      SELLER_GATEWAY_URL:
      STARKNET_GATEWAY_URL:
      SQD_API_KEY:
      HOST_EXPLORER_URL:
      WEBHOOK_URL:
      WEBHOOK_SECRET:
    volumes:
      # BACKUP_DIR in .env puts a folder of the host in this volume's place.
      - &backups ${BACKUP_DIR:-backups}:/backups

  api:
    <<: *squid
    command: [seller-squid, serve]
    environment:
      <<: [*database, *shop]
      API_TOKEN_MANAGER_MNEMONIC:
      API_CLIENTS:
      API_TOKEN_TTL_MS:
      API_CLASSIC_TOKENS:
      PENDING_ORDER_TTL_MINUTES:
      PENDING_ORDERS_DB:
      STORE_NAME:
      INVOICE_MINUTES:
      INVOICE_TOLERANCE:
      RATES:
      RATES_URL:
      RATES_SPREAD:
      PUBLIC_URL:
      BROWSER_RPC_URL:
    ports:
      - ${LISTEN_HOST:-127.0.0.1}:${GQL_PORT:-4350}:4350
      - ${LISTEN_HOST:-127.0.0.1}:${WEB_PORT:-4351}:4351
    volumes:
      - api:/data
      # It may be the first to open the store, and so to back it up before a migration.
      - *backups
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:4351/live').then((r) => process.exit(r.ok ? 0 : 1))"]
      start_period: 30s

  # HTTPS for the API. It runs with COMPOSE_PROFILES=https and CADDY_DOMAIN in .env.
  caddy:
    image: caddy:2
    profiles: [https]
    restart: unless-stopped
    environment:
      CADDY_DOMAIN: ${CADDY_DOMAIN:-localhost}
    ports:
      - 80:80
      - 443:443
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - caddy:/data

volumes:
  caddy:
  postgres:
  invoices:
  backups:
  api:
