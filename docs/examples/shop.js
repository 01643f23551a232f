const { createHmac, randomUUID, timingSafeEqual } = require('node:crypto')
const { createServer } = require('node:http')
const { buffer } = require('node:stream/consumers')

const { SELLER_URL, MERCHANT_KEY, PORT = 8080 } = process.env
// Each order's id, by its invoice's id, until it is paid. A real shop keeps this, and the secret, in its database.
const unpaid = new Map()
let secret

async function api(method, path, body, headers) {
  const response = await fetch(`${SELLER_URL}/api/v1/stores/shop${path}`, {
    method,
    headers: { Authorization: `token ${MERCHANT_KEY}`, 'Content-Type': 'application/json', ...headers },
    body: JSON.stringify(body),
  })
  if (!response.ok) throw new Error(`${response.status} ${await response.text()}`)
  return response.json()
}

async function buy(response) {
  const orderId = randomUUID()
  const order = { amount: '12.50', currency: 'USD', metadata: { orderId } }
  const invoice = await api('POST', '/invoices', order, { 'Idempotency-Key': orderId })
  unpaid.set(invoice.id, orderId)
  response.writeHead(303, { Location: invoice.checkoutLink }).end()
}

async function hear(request, response) {
  // The signature covers the bytes as they were sent, so nothing may parse the body first.
  const body = await buffer(request)
  const right = Buffer.from(`sha256=${createHmac('sha256', secret).update(body).digest('hex')}`)
  const given = Buffer.from(request.headers['btcpay-sig'] ?? '')
  if (given.length !== right.length || !timingSafeEqual(given, right)) return response.writeHead(401).end()

  // An event can come twice, or late. The invoice says how things stand now.
  const { id, status, additionalStatus } = await api('GET', `/invoices/${JSON.parse(body).invoiceId}`)
  if (unpaid.has(id) && (status === 'Settled' || additionalStatus === 'PaidLate')) {
    console.log(`Order ${unpaid.get(id)} is paid`)
    unpaid.delete(id)
  }
  response.end()
}

const server = createServer(async (request, response) => {
  try {
    if (request.url === '/buy') await buy(response)
    else if (request.url === '/events') await hear(request, response)
    else response.writeHead(404).end()
  } catch (error) {
    console.error(error.message)
    response.writeHead(500).end()
  }
})

server.listen(PORT, '127.0.0.1', async () => {
  const url = `http://127.0.0.1:${server.address().port}`
  const webhook = await api('POST', '/webhooks', { url: `${url}/events` })
  secret = webhook.secret
  console.log(`Open ${url}/buy`)
})
