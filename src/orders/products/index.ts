import type { Terms } from '../../config/settings'
import { createDomainProduct } from './domain'
import { createEnergyProduct } from './energy'
import type { Product } from './product'

export function createProducts(terms: Terms): Product[] {
  return [createDomainProduct(terms), createEnergyProduct(terms)]
}
