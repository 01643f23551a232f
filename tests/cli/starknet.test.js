const { execFileSync } = require('node:child_process')
const { createShell, ROOT } = require('../support/cli')
const { until } = require('../support/wait')

const INVOICES = '/api/v1/stores/shop/invoices'

describe('a sandbox with Starknet', () => {
  const shell = createShell()
  let sandbox, invoice

  const ask = (path, body) =>
    fetch(sandbox.web + path, {
      headers: { 'content-type': 'application/json', authorization: `token ${sandbox.merchantKey}` },
      ...(body && { method: 'POST', body: JSON.stringify(body) }),
    })
  const read = async (...request) => (await ask(...request)).json()

  beforeAll(async () => {
    const started = shell.start(['sandbox', '--no-host', '--starknet', '--free-ports', '--json', '--block-time', '200'])
    sandbox = JSON.parse((await started.says(/^\{"web".*$/m))[0])
    await until(async () => (await read('/status')).invoices?.starknet.offered)
  })
  afterAll(shell.stopAll)

  test('an invoice’s exact amount settles it, and another is only listed', async () => {
    invoice = await read(INVOICES, { amount: '20', currency: 'USD' })
    expect(invoice.checkout.paymentMethods.slice(3)).toEqual(['USDC-STARKNET', 'ETH-STARKNET', 'STRK-STARKNET'])
    const pay = (...amount) => shell.run(['pay', invoice.checkoutLink, ...amount, '--token', 'usdc-starknet'])

    expect((await pay('20')).stdout).toMatch(/It matches no invoice/)
    expect((await pay()).stdout).toMatch(/^Alice pays 20\.00\d+ USDC on Starknet.*\nThe invoice is Settled\.\n$/)
    expect(await read(`${INVOICES}/${invoice.id}`)).toMatchObject({ additionalStatus: 'None', paidAmount: '20' })
  })

  test('the status and the metrics count them, for a merchant key alone', async () => {
    const lines = await until(async () => {
      const text = await (await ask('/metrics')).text()
      return text.includes('starknet_transfers{state="matched"} 1') && text.split('\n')
    })
    expect(lines).toEqual(
      expect.arrayContaining([
        'seller_squid_starknet_offered 1',
        'seller_squid_starknet_transfers{state="unmatched"} 1',
      ]),
    )
    expect((await read('/status')).invoices.starknet).toMatchObject({
      chainId: 'SN_SANDBOX',
      transfers: { matched: 1 },
    })
    for (const path of ['/status', '/metrics'])
      expect(await (await fetch(sandbox.web + path)).text()).not.toMatch(/starknet/i)
  })

  test('doctor checks the node, the contracts and the rates', async () => {
    const { stdout } = await shell.run(['doctor', '--env', sandbox.envFile])
    expect(stdout).toMatch(/^ok +Starknet +127\S+ serves SN_SANDBOX, at block/m)
    expect(stdout).toMatch(/^WARN +Starknet +SN_SANDBOX is not the main network/m)
    expect(stdout).toMatch(/^ok +ETH on Starknet +Its contract has 18 decimals/m)
    expect(stdout).toMatch(/^WARN +Starknet +Transfers that match no invoice: 1/m)
    expect(stdout).toMatch(/^ok +rates .*1 ETH for 2500/m)
  })

  test('`pay` does not wait for a late payment, which is only proposed', async () => {
    const late = await read(INVOICES, { amount: '20', currency: 'USD', checkout: { expirationMinutes: 0.001 } })
    await until(async () => (await read(`${INVOICES}/${late.id}`)).status === 'Expired')
    const { stdout } = await shell.run(['pay', late.checkoutLink, '--token', 'usdc-starknet'])
    expect(stdout).toMatch(/It matches no invoice/)
  })
})

test('nothing that reads Starknet is loaded unless it is asked for', () => {
  const entries = [
    'service/services',
    'service/invoicing',
    'cli/doctor',
    'service/processor',
    'ops/doctor',
    'ops',
    'web',
  ]
  const script = `${entries.map((entry) => `require('./lib/${entry}');`).join('')}
    const loaded = () => Object.keys(require.cache).some((file) => /lib.starknet./.test(file))
    const before = loaded()
    require('./lib/service/starknet')
    console.log(before, loaded())`
  expect(execFileSync(process.execPath, ['-e', script], { cwd: ROOT, encoding: 'utf8', env: {} })).toBe('false true\n')
})
