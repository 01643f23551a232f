import type { AccountId } from '../../support/account'
import { blake2, scale, toHex } from '../bytes'
import type { Token } from '../locations'
import { giveAsset } from './assets'
import { give } from './balances'
import type { Execution } from './execution'
import { FEE_POT } from './fees'
import { depositToken } from './tokens'

/** A message from another parachain that pays someone here. */
export interface Arrival {
  to: AccountId
  amount: bigint
  asset: Token
  /** Runtimes told of it as `Minted` and `Issued` until April 2026, and as `Deposit` and `Deposited` since. */
  events: 'deposit' | 'minted'
  /** A message runs at the end of the block that brings it, or at the start of a later one if the queue is long. */
  phase: 'Initialization' | 'Finalization'
}

const SIBLING = 2034
/** The account in which Asset Hub keeps what is that parachain's. Here it never runs dry, and has no state. */
const SOVEREIGN = toHex(Buffer.concat([Buffer.from('sibl'), scale((sink) => sink.u32(SIBLING))], 32))
const FEE = 10_000_000n
const WEIGHT = { refTime: 1_500_000_000n, proofSize: 15_000n }

function mint(run: Execution, token: Token, who: AccountId, amount: bigint): void {
  if (token === 'native') {
    give(run, who, amount)
    run.emit('Balances.Minted', { who, amount })
  } else {
    giveAsset(run, token, who, amount)
    run.emit('Assets.Issued', { assetId: token, owner: who, amount })
  }
}

/** The sender pays for the message, so the receiver gets all of `amount`, or nothing if it cannot take it. */
export function receive(run: Execution, { to, amount, asset, events }: Arrival, position: number): void {
  const minted = events === 'minted'
  const native = asset === 'native'
  if (!native && minted) run.emit('Assets.Burned', { assetId: asset, owner: SOVEREIGN, balance: amount })
  if (!native && !minted) run.emit('Assets.Withdrawn', { assetId: asset, who: SOVEREIGN, amount })
  run.emit(minted ? 'Balances.Burned' : 'Balances.Withdraw', { who: SOVEREIGN, amount: FEE + (native ? amount : 0n) })
  const error = run.attempt(() => (minted ? mint : depositToken)(run, asset, to, amount))
  if (minted) run.emit('Balances.Issued', { amount: FEE })
  depositToken(run, 'native', FEE_POT, FEE)
  run.emit('MessageQueue.Processed', {
    id: blake2(Buffer.from(`${run.height}/${position}`)),
    origin: { __kind: 'Sibling', value: SIBLING },
    weightUsed: WEIGHT,
    // Dust that cannot open an account is dropped without a word.
    success: !error || error === 'Token.BelowMinimum',
  })
}
