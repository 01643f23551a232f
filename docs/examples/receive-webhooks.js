const { createServer } = require('node:http')
const { buffer } = require('node:stream/consumers')
const { Webhook } = require('standardwebhooks')

const secret = process.env.WEBHOOK_SECRET
const webhook = secret.startsWith('whsec_') ? new Webhook(secret) : new Webhook(Buffer.from(secret), { format: 'raw' })
// An event can arrive twice. A real receiver keeps these ids in its database.
const handled = new Set()

const server = createServer(async (request, response) => {
  let event
  try {
    // The signature covers the bytes as they were sent, so nothing may parse the body first.
    event = webhook.verify(await buffer(request), request.headers)
  } catch (error) {
    console.error(`Refused: ${error.message}`)
    return response.writeHead(401).end()
  }
  if (!handled.has(event.id)) console.log(event.type, event.id)
  handled.add(event.id)
  response.writeHead(204).end()
})

server.listen(process.argv[2] ?? 8080, '127.0.0.1', () => console.log(`Listening on port ${server.address().port}`))
