import { accountArg, call } from '../../../chain/calls'
import type { Terms } from '../../../config/settings'
import { EnergyOrder } from '../../../model'
import type { Product } from '../product'
import { amountRange, appraiseEnergy, GENERATE, parseAmount, REASONS } from './rules'

export function createEnergyProduct(terms: Terms): Product {
  return {
    id: 'energy',
    action: 'NRG_GEN',
    entity: EnergyOrder,
    table: 'energy_order',
    itemField: 'energyAmount',
    errors: { module: 'Energy', reasons: REASONS },
    proof: 'Energy.EnergyGenerated',
    essential: false,

    describe: (item) => ({ fields: { energyAmount: parseAmount(item) }, related: [] }),
    appraise: (request, host) => appraiseEnergy(request, host, terms),

    async supply(host) {
      const { runtime } = host
      const range = amountRange(host, terms)
      if (!range) return { kind: 'withdrawn', status: 'ErrorNrgUnavailable' }
      return {
        kind: 'ready',
        cheapest: range.min,
        deliver: async ({ item, target }) => ({
          call: call(runtime, GENERATE, accountArg(runtime, GENERATE, 0, target), BigInt(item)),
          cost: BigInt(item),
        }),
      }
    },

    async explain(failure) {
      if (failure === 'Energy.NotEnoughBalance') return undefined
      return failure === 'Energy.BalanceBelowExistentialDeposit' ? 'ErrorNrgAmountTooSmall' : 'ErrorNrgRejected'
    },
  }
}
