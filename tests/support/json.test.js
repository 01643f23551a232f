const { parseExactJson } = require('../../lib/support/json')

test('a number keeps its digits, and the digits in a text stay as they are', () => {
  expect(parseExactJson('[0.12345678901234567890123, -1E+2, "a \\" 5"]')).toEqual([
    '0.12345678901234567890123',
    '-1E+2',
    'a " 5',
  ])
})

test.each(['{"a": "1", "a": null}', '{"__proto__": {"amount": "5"}}'])(
  '%s has the fields that JSON.parse finds',
  (json) => {
    expect(Object.entries(parseExactJson(json))).toEqual(Object.entries(JSON.parse(json)))
  },
)

test.each(['{1: 2}', '[01]', '[1.2.3]'])('%s is no JSON', (json) => expect(() => parseExactJson(json)).toThrow())
