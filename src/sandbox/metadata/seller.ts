import type { MetadataV14 } from '@subsquid/substrate-runtime/lib/metadata'
import { assetHubDump, updateAssetHub } from './asset-hub'
import { addSudo, removeForceBatch, useOldBalances } from './common'
import { MetadataEditor } from './editor'
import { readMetadata } from './format'

export interface SellerFeatures {
  network: 'polkadot' | 'asset-hub'
  forceBatch: boolean
  /** Offer `Balances.transfer`, as runtimes did until 2023. */
  oldTransfer: boolean
  oldBalances: boolean
  sudo: boolean
}

export function realMetadata(network: SellerFeatures['network']): MetadataV14 {
  if (network === 'asset-hub') return readMetadata(assetHubDump())
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- half a megabyte, so loaded only when used
  return readMetadata(require('@polkadot/types-support/metadata/v14/polkadot-hex').default)
}

export function sellerMetadata(features: SellerFeatures): MetadataV14 {
  const editor = new MetadataEditor(realMetadata(features.network))
  if (features.network === 'asset-hub') updateAssetHub(editor)
  if (!features.forceBatch) removeForceBatch(editor)
  if (features.sudo) addSudo(editor)
  if (features.oldBalances) useOldBalances(editor)
  else if (features.oldTransfer) {
    const transfer = { ...editor.item('calls', 'Balances.transfer_allow_death'), name: 'transfer', index: 7 }
    editor.variants(editor.section('Balances', 'calls')).push(transfer)
  }
  return editor.metadata
}
