manifest_version: subsquid.io/v0.1
name: seller-squid
description: Sells Subsocial domains and energy for payments on Polkadot

build:
  node_version: '20'

deploy:
  addons:
    postgres:
      version: '17'

  # Set each secret with `sqd secrets set NAME`, from the .env that `seller-squid init` wrote.
  env:
    LISTEN_HOST: 0.0.0.0 # The Cloud's proxy and its Prometheus come from outside the container.
    BACKUP_DIR: 'off' # No disk here outlasts a deployment.
    SELLER_CHAIN: asset-hub-polkadot
    SELLER_RPC_URL: ${{ secrets.SELLER_RPC_URL }}
    SELLER_START_BLOCK: ${{ secrets.SELLER_START_BLOCK }}
    SELLER_TREASURY: ${{ secrets.SELLER_TREASURY }}
    HOST_CHAIN: subsocial
    HOST_RPC_URL: ${{ secrets.HOST_RPC_URL }}
    REMARK_PROT_NAME: ${{ secrets.REMARK_PROT_NAME }}
    PRICE_FACTOR: ${{ secrets.PRICE_FACTOR }}

  init:
    cmd: [node, lib/cli/main.js, migrate]

  processor:
    cmd: [node, lib/main.js]
    env:
      SELLER_PAYER_SURI: ${{ secrets.SELLER_PAYER_SURI }}
      HOST_REGISTRAR_SURI: ${{ secrets.HOST_REGISTRAR_SURI }}

  api:
    cmd: [node, lib/cli/main.js, serve]
    env:
      API_TOKEN_MANAGER_MNEMONIC: ${{ secrets.API_TOKEN_MANAGER_MNEMONIC }}
      API_CLIENTS: ${{ secrets.API_CLIENTS }}
      DATA_DIR: /tmp/seller-squid
