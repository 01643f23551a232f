const { join } = require('node:path')
const { createShell, ROOT } = require('../support/cli')
const { openShop } = require('../support/shop')

const WHSEC = `whsec_${Buffer.from('only a test, not a secret').toString('base64')}`
const PLAIN = 'a plain secret, with an ü'
const shell = createShell()
let shop

beforeAll(async () => (shop = await openShop()))
afterAll(() => Promise.all([shop?.close(), shell.stopAll()]))

/** Starts the example with one secret, and has the seller post a sale to it, signed with another or the same. */
async function sellWith({ known, signing }) {
  const script = join(ROOT, 'docs/examples/receive-webhooks.js')
  const example = shell.startProgram(process.execPath, [script, '0'], { env: { WEBHOOK_SECRET: known } })
  const [, port] = await example.says(/port (\d+)\n/)
  await shop.restart({ webhook: { url: `http://127.0.0.1:${port}`, secret: signing } })
  const { payment } = await shop.ended(shop.buy().opId)
  return { example, line: `payment.delivered delivered_${payment.id}` }
}

describe('docs/examples/receive-webhooks.js', () => {
  test.each([
    ['a whsec_ secret', WHSEC],
    ['a plain secret', PLAIN],
  ])('takes a genuine webhook, with %s', async (_, secret) => {
    const { example, line } = await sellWith({ known: secret, signing: secret })
    await example.says(new RegExp(`${line}|Refused`))
    expect(example.output).toEqual({ stdout: expect.stringContaining(line), stderr: '' })
  })

  test('refuses one that was signed with another secret', async () => {
    const { example } = await sellWith({ known: WHSEC, signing: PLAIN })
    await example.says(/Refused: No matching signature/)
    expect(example.output.stdout).not.toContain('payment.')
  })
})
