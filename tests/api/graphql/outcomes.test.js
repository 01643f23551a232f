const { ends } = require('../../../lib/api/graphql/pending/outcomes')

const SIGNER = `0x${'b0'.repeat(32)}`
const reservation = { signer: SIGNER, createdAt: 100_000 }

test.each([
  ['paid after it, in a slot that began before', 90_000, 130_000, true],
  ['that was final before it', 90_000, 99_000, false],
  ['paid in an earlier slot, and final only after it', 70_000, 130_000, false],
])('a failed order %s, and a reservation', (_name, paidAt, finalizedAt, ended) => {
  const outcome = { sold: false, payer: SIGNER, paidAt: new Date(paidAt), finalizedAt: new Date(finalizedAt) }
  expect(ends(outcome, reservation)).toBe(ended)
})
