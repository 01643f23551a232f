const { writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { loadConfig } = require('../../lib/config')
const { proxyFor } = require('../../lib/config/proxy')
const { scrub } = require('../../lib/support/scrub')
const { tempFolder } = require('../support/folders')

const BOTH = { HTTPS_PROXY: 'http://secure:3128', HTTP_PROXY: 'plain:3128' }
const configOf = (env) => loadConfig({ env, envFile: false })
const route = (env, url) => proxyFor(configOf(env).proxy(), new URL(url))

test('each scheme has its proxy, named in either case, in the environment or in .env', () => {
  const envFile = join(tempFolder(), 'shop.env')
  writeFileSync(envFile, 'https_proxy=http://secure:3128\nHTTP_PROXY=plain:3128\n')
  const lower = { https_proxy: BOTH.HTTPS_PROXY, http_proxy: BOTH.HTTP_PROXY, ftp_proxy: 'other' }
  for (const config of [configOf(BOTH), configOf(lower), loadConfig({ env: { FTP_PROXY: 'other' }, envFile })]) {
    const routes = ['https', 'wss', 'http', 'ws'].map((scheme) =>
      proxyFor(config.proxy(), new URL(`${scheme}://a.example`)),
    )
    expect(routes).toEqual(['http://secure:3128', 'http://secure:3128', 'http://plain:3128', 'http://plain:3128'])
    expect(config.warnings).toEqual([])
  }
})

test.each([
  ['', ['localhost:1', 'a.localhost', '127.0.0.2', '[::1]', '0.0.0.0'], ['localhost.example', '192.0.2.1']],
  ['<-loopback>', [], ['localhost', '127.0.0.1']],
  ['*', ['a.example', '192.0.2.1'], []],
  ['Shop.Example', ['shop.example', 'www.shop.example', 'shop.example.'], ['workshop.example', 'shop.example.test']],
  ['.a.example, *.b.example c.example:443', ['a.example', 'x.b.example', 'c.example'], ['c.example:8443']],
  ['192.0.2.0/25,2001:db8::/48', ['192.0.2.127', '[2001:db8::5]'], ['192.0.2.128', '[2001:db8:1::5]']],
  ['[2001:db8::5]:8443,192.0.2.1/99,192.0.2.1/,2.1', ['[2001:db8::5]:8443'], ['[2001:db8::5]', '192.0.2.1']],
])('no_proxy=%s', (no_proxy, direct, proxied) => {
  expect([...direct, ...proxied].filter((host) => route({ ...BOTH, no_proxy }, `https://${host}`))).toEqual(proxied)
})

test.each([
  ['socks5://proxy:1080', 'starts with http://'],
  ['http://me:100%sure-of-it@proxy', '%25'],
  ['http://me:1234/sure-of-it@proxy', '%2F'],
])('the proxy %s is refused, and not passed over', (HTTPS_PROXY, advice) => {
  const [problem] = configOf({ HTTPS_PROXY }).problems(['proxy'])
  expect(problem).toContain(advice)
  expect(problem).not.toContain('sure-of-it')
})

test('a proxy’s password is hidden in each of its forms', () => {
  const { secrets } = configOf({ https_proxy: 'me:open%20sesame@proxy:3128' })
  expect(scrub(`open%20sesame, open sesame, ${btoa('me:open sesame')}`, secrets)).toBe('***, ***, ***')
})
