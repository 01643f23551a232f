const { AddressSet } = require('../../lib/indexer/addresses/address-set')
const { accountNamed } = require('../support/shop')

test('each address is found at any offset in raw bytes, and no other with the same start', () => {
  const addresses = Array.from({ length: 5000 }, (_, i) => accountNamed(`address ${i}`))
  const set = new AddressSet()
  for (const address of addresses) set.add(address)
  const isFound = (address, i) => set.occursIn(`0x${'07'.repeat(i % 9)}${address.slice(2)}${'07'.repeat(i % 2)}`)
  expect(addresses.filter((address, i) => !isFound(address, i))).toEqual([])
  expect(addresses.map((address) => address.slice(0, -8) + '0'.repeat(8)).filter(isFound)).toEqual([])
})
