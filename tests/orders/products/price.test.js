const { sellerPrice } = require('../../../lib/orders/products/price')

test.each([
  [1_000_000_000_000n, '0.01', 10_000_000_000n],
  [1_000_000_000_000n, '3', 3_000_000_000_000n],
  [199n, '0.01', 1n],
  [99n, '0.01', 0n],
  // In floating point these come out as 28 and as 1e+30.
  [100n, '0.29', 29n],
  [10n ** 30n + 7n, '1.0', 10n ** 30n + 7n],
])('%s host planck at a factor of %s cost %s', (host, factor, seller) => {
  expect(sellerPrice(host, factor)).toBe(seller)
})
