// A stand-in for CoinGecko, from its OpenAPI description and its page on errors and rate limits.
const { once } = require('node:events')
const { createServer } = require('node:http')

/**
 * `prices` has each coin's fields as JSON text, so that a test can stage any spelling of a number. As in the real
 * service, an unknown coin or pair is left out, and prices are rounded unless `precision=full` is asked for.
 */
async function startPriceService(clock, key) {
  const service = { currencies: ['btc', 'dot', 'usd', 'eur', 'jpy'], prices: {}, requests: [], answer: undefined }

  function coinJson(coin, query) {
    const fields = query
      .get('vs_currencies')
      .split(',')
      .filter((code) => service.currencies.includes(code) && code in coin)
    const price = (code) => (query.get('precision') === 'full' ? coin[code] : Number(coin[code]).toFixed(2))
    const all = fields.map((code) => [code, price(code)])
    if (query.get('include_24hr_change') === 'true') {
      all.push(...fields.map((code) => [`${code}_24h_change`, coin.change ?? 'null']))
    }
    if (query.get('include_last_updated_at') === 'true') {
      all.push(['last_updated_at', coin.updatedAt ?? Math.floor(clock.now() / 1000)])
    }
    return `{${all.map(([name, value]) => `"${name}":${value}`)}}`
  }

  const server = createServer((request, response) => {
    const { pathname, searchParams: query } = new URL(request.url, 'http://service')
    const reply = (status, body) => response.writeHead(status, { 'content-type': 'application/json' }).end(body)
    const usual = () => {
      if (query.get('x_cg_demo_api_key') !== key) return reply(401, '{"status":{"error_code":10002}}')
      if (pathname === '/api/v3/simple/supported_vs_currencies') return reply(200, JSON.stringify(service.currencies))
      if (pathname !== '/api/v3/simple/price') return reply(404, '{}')
      if (!query.get('vs_currencies')) return reply(400, '{}')
      const ids = query
        .get('ids')
        .split(',')
        .filter((id) => id in service.prices)
      reply(200, `{${ids.map((id) => `"${id}":${coinJson(service.prices[id], query)}`)}}`)
    }
    service.requests.push(pathname.split('/').at(-1))
    ;(service.answer ?? usual)(response, usual)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return Object.assign(service, {
    url: `http://127.0.0.1:${server.address().port}/api/v3?x_cg_demo_api_key=${key}`,
    stop: () => server.close().closeAllConnections(),
  })
}

module.exports = { startPriceService }
