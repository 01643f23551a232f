const { join } = require('node:path')
const { createShell } = require('../support/cli')

const shell = createShell()
const SLOW = 600_000

/** In a process of its own, as a user runs it. That is also much faster than inside jest. */
async function simulate(...args) {
  const { TEST_POSTGRES_URL } = process.env
  const env = { TEST_POSTGRES_URL }
  const run = shell.startProgram(process.execPath, [join(__dirname, 'cli.js'), '--json', ...args.map(String)], { env })
  const { code, stdout, stderr } = await run.ended
  if (!stdout) throw new Error(stderr)
  return { code, stderr, summary: JSON.parse(stdout) }
}

afterAll(shell.stopAll)

test(
  'every kind of fault strikes, and no promise is broken',
  async () => {
    const { code, stderr, summary } = await simulate('--seed', 1, '--runs', 16)
    expect({ code, stderr, violations: summary.violations }).toEqual({ code: 0, stderr: '', violations: 0 })
    expect(Object.entries(summary.faultsByKind).filter(([, count]) => count === 0)).toEqual([])
    expect(
      Math.min(...Object.values(summary.payments), ...Object.values(summary.seen), summary.reindexed),
    ).toBeGreaterThan(0)
    expect(summary.orders).toBeGreaterThan(50 * summary.runs)
  },
  SLOW,
)

test.each([
  [76, 'blockage', 'a refund in another token stands behind a refused one'],
  [466, 'restore', 'a copy of minutes ago, on a stuck node, signs with a spent nonce'],
  [640, 'blockage', 'a refused refund follows one receipt after another'],
  [723, 'restore', 'an older copy, with records that are not final, takes the database’s place in mid-pass'],
])(
  'nor in seed %i, with a %s: %s',
  async (seed, fault) => {
    const { stderr, summary } = await simulate('--seed', seed, '--runs', 1)
    expect([stderr, summary.violations, summary.faultsByKind[fault] > 0]).toEqual(['', 0, true])
  },
  SLOW,
)

test.each([
  ['nonce-lock', 1, 'refunded-twice'],
  ['finality', 5, 'sent-before-final'],
  ['host-finality', 1, 'sent-before-verdict'],
  ['rejection-record', 1, 'delivered-and-refunded'],
  ['catch-up', 16, 'delivered-and-refunded'],
  ['key-check', 8, 'delivered-twice'],
  ['back-off', 6, 'fees-burnt'],
])(
  'without the %s, seed %i finds %s, and says how to replay it',
  async (safeguard, seed, kind) => {
    const { code, stderr, summary } = await simulate('--seed', seed, '--runs', 1, '--without', safeguard)
    expect({ code, failures: summary.failures }).toEqual({
      code: 1,
      failures: [{ seed, kinds: expect.arrayContaining([kind]) }],
    })
    expect(stderr).toContain(`npm run simulate -- --seed ${seed} --runs 1 --without ${safeguard}`)
    expect(stderr).toMatch(/^ {2}step +\d+ {2}\w+: /m)
  },
  SLOW,
)
