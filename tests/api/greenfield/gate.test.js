const { createMerchantGate } = require('../../../lib/api/greenfield')

const KEYS = ['the-first-key-of-this-shop-0123456789', 'the-second-key-of-this-shop-0123456789']

function gateAt(start = 0) {
  const clock = { time: start, now: () => clock.time }
  const gate = createMerchantGate({ keys: KEYS, clock })
  const check = (authorization, remoteAddress = 'proxy') =>
    gate.check({ headers: { authorization }, socket: { remoteAddress } })
  return { clock, check }
}

describe('the merchant gate', () => {
  test.each([
    [`token ${KEYS[0]}`, 'accepted'],
    [`Token  ${KEYS[1]}`, 'accepted'],
    [`Bearer ${KEYS[1]}`, 'accepted'],
    [`token ${KEYS[0].slice(0, -1)}`, 'wrong'],
    [`token ${KEYS[0]}0`, 'wrong'],
    [`token ${KEYS[0].toUpperCase()}`, 'wrong'],
    [`token ${KEYS.join(',')}`, 'wrong'],
    [`Basic ${KEYS[0]}`, 'missing'],
    [KEYS[0], 'missing'],
    ['token ', 'missing'],
    [undefined, 'missing'],
  ])('finds %s %s', (header, verdict) => {
    expect(gateAt().check(header)).toEqual({ verdict })
  })

  test('limits the eleventh wrong key of a minute, and never the shop behind the same proxy', () => {
    const { clock, check } = gateAt()
    for (let i = 0; i < 10; i++) expect(check('token guess')).toEqual({ verdict: 'wrong' })
    clock.time = 20_000
    expect(check('token guess')).toEqual({ verdict: 'limited', retryAfterSeconds: 40 })
    expect(check(`token ${KEYS[0]}`)).toEqual({ verdict: 'accepted' })
    expect(check('token guess').verdict).toBe('limited')
    expect(check('token guess', 'elsewhere')).toEqual({ verdict: 'wrong' })
    clock.time = 60_000
    expect(check('token guess')).toEqual({ verdict: 'wrong' })
  })

  test('forgets the quietest caller once it knows 10,000', () => {
    const { check } = gateAt()
    for (let i = 0; i < 10; i++) check('token guess')
    for (let i = 0; i < 9_999; i++) check('token guess', `first ${i}`)
    expect(check('token guess').verdict).toBe('limited')
    for (let i = 0; i < 10_000; i++) check('token guess', `second ${i}`)
    expect(check('token guess').verdict).toBe('wrong')
  })
})
