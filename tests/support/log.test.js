const { createLog } = require('../../lib/support/log')
const { scrub } = require('../../lib/support/scrub')

const SECRET = 'bottom drive obey lake "curtain" smoke'

function written(options, write) {
  let text = ''
  write(createLog({ secrets: [SECRET], output: { write: (line) => (text += line) }, ...options }))
  return text
}

test.each([
  ['postgres://admin:hunter2@db.example:5432/shop?sslkey=x', 'postgres://db.example:5432/***'],
  ['postgres://admin:hun/ter@2@db.example/shop', 'postgres://db.example/***'],
  ['lost wss://node.example/v2/KEY: timeout', 'lost wss://node.example/***: timeout'],
  ['(https://node.example?apikey=a@KEY)', '(https://node.example/***)'],
  ['http://127.0.0.1:4350/graphql', 'http://127.0.0.1:4350/graphql'],
])('of %s only the host is shown', (text, shown) => {
  expect(scrub(text)).toBe(shown)
})

describe.each([false, true])('with pretty=%s', (pretty) => {
  test('a secret in a message, a field, a binding or an error is not written', () => {
    const err = Object.assign(new Error(`bad ${SECRET}`, { cause: new Error('wss://a.example/KEY') }), { sql: 'KEY' })
    const text = written({ pretty }, (log) => log.child({ a: SECRET }).error({ err, keys: { suri: 'KEY' } }, SECRET))
    expect(text).toContain('bad ***')
    expect(text).not.toMatch(/curtain|KEY/)
  })

  test("a buyer's text cannot start a line or steer the terminal", () => {
    const hostile = 'a\n\r\x1b[2J\x9b2J\u202e\u2028z'
    const text = written({ pretty }, (log) => log.info({ opId: hostile, [hostile]: 1, err: Error(hostile) }, hostile))
    // eslint-disable-next-line no-control-regex -- the colours that the printer itself adds
    expect(text.replace(/\x1b\[\d+m/g, '')).toMatch(/^[\x20-\x7e]+\n$/)
  })

  test('a large amount is not rounded', () => {
    expect(written({ pretty }, (log) => log.info({ amount: 2n ** 70n + 1n }))).toContain('1180591620717411303425')
  })
})

test('a JSON line reads back as what was logged', () => {
  const line = written({ pretty: false }, (log) => log.warn({ opId: 'a\x9b\n"', height: 5 }, 'Held'))
  expect(JSON.parse(line)).toMatchObject({ level: 'warn', opId: 'a\x9b\n"', height: 5, msg: 'Held' })
})
