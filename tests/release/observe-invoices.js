// What a package offers to shops: the invoice API, its webhooks, the buyer's routes, the commands and the records.
const { createHmac } = require('node:crypto')
const { devAccount } = require('../../lib/sandbox')
const { ASSETS } = require('../../lib/sandbox/seller')
const { formatAccount } = require('../../lib/support/account')
const { until } = require('../support/wait')
const { callsOf, remarksIn, shopApi, signedSinceStop } = require('./history')
const { shapeOf } = require('./shapes')

const STORE = '/api/v1/stores/shop'
const EVENT_TYPES = 10
/** Fields whose values a program goes by. */
const NAMING = /^(code|path|status|additionalStatus|paymentMethodId|storeId|permissions|version|state|hold|kind)$/

/** The shape of a JSON value, and the values of its naming fields. */
function described(value, subject) {
  const names = []
  JSON.stringify(value, (key, each) => {
    if (NAMING.test(key)) for (const one of [each].flat()) if (typeof one === 'string') names.push(`${key} = ${one}`)
    return each
  })
  return [...shapeOf(value, `${subject} `), ...names.map((name) => `${subject} has ${name}`)]
}

/** Each operation, parameter, field and allowed value in the API's description of itself. */
function documented({ paths, components }) {
  const fieldsOf = ({ properties = {}, items, allOf = [], anyOf = [], oneOf = [], enum: values = [] }, path) => [
    path,
    ...values.map((value) => `${path} may be ${value}`),
    ...Object.entries(properties).flatMap(([name, schema]) => fieldsOf(schema, `${path}.${name}`)),
    ...(items ? fieldsOf(items, `${path}[]`) : []),
    ...[...allOf, ...anyOf, ...oneOf].flatMap((schema) => fieldsOf(schema, path)),
  ]
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).flatMap(([method, { parameters = [] }]) => [
      `${method} ${path}`,
      ...parameters.filter((each) => each.in !== 'path').map(({ name }) => `${method} ${path} takes ${name}`),
    ]),
  )
  return [...operations, ...Object.entries(components.schemas).flatMap(([name, schema]) => fieldsOf(schema, name))]
}

/** Makes the requests that the manual shows, right ones and wrong. They cause most kinds of event. */
async function invoiceApi({ web, api }, { invoices, env }) {
  const facts = []
  /** `:NAME` in the route stands for the id of that stored invoice, or for one of `ids`. */
  const ids = Object.fromEntries(Object.entries(invoices).map(([name, { id }]) => [name, id]))
  async function ask(route, body, { headers, when = '', through = api, like } = {}) {
    const [method, path] = route.split(' ')
    const response = await through.request(
      method,
      path.replace(/:([\w-]+)/g, (_, name) => ids[name]),
      body,
      headers,
    )
    const type = response.headers.get('content-type')?.split(';')[0]
    const subject = `${route.replace(STORE, 'STORE').split('?')[0]}${when && ` ${when}`}`
    facts.push(`${subject} is ${[response.status, type].join(' ').trim()}`)
    if (response.headers.has('location')) facts.push(`${subject} leads to ${response.headers.get('location')}`)
    const answer = type === 'application/json' ? await response.json() : await response.text()
    // An answer that is `like` another has that one's shape, which is not written down again.
    if (like)
      facts.push(`${subject} has the keys of ${like.name}: ${Object.keys(like.value).every((key) => key in answer)}`)
    else if (typeof answer !== 'string' && !path.endsWith('openapi.json')) facts.push(...described(answer, subject))
    return answer
  }
  const anybody = shopApi(web)

  facts.push(...documented(await ask('GET /api/v1/openapi.json', undefined, { through: anybody })))
  await ask('GET /api/v1/health', undefined, { through: anybody })
  for (const path of ['server/info', 'api-keys/current', 'stores']) await ask(`GET /api/v1/${path}`)
  await ask(`GET ${STORE}`, undefined, { headers: { authorization: `Bearer ${env.MERCHANT_KEYS}` } })
  await ask(`GET ${STORE}/payment-methods`)

  const checkout = {
    paymentMethods: ['DOT-CHAIN', 'USDT_CHAIN', 'USDC', 'USDC-STARKNET'],
    expirationMinutes: 30,
    paymentTolerance: 2.5,
    redirectURL: 'https://shop.example/{InvoiceId}',
    redirectAutomatically: true,
    speedPolicy: 'HighSpeed',
    monitoringMinutes: 60,
    defaultPaymentMethod: 'DOT-CHAIN',
    defaultLanguage: 'en',
  }
  const order = { amount: 25, Currency: 'USD', metadata: { orderId: '17' }, checkout, additionalSearchTerms: ['tea'] }
  const made = await ask(`POST ${STORE}/invoices`, order)
  ids.new = made.id
  const like = { name: 'a new invoice', value: made }
  facts.push(
    `a new invoice gives back ${JSON.stringify({ ...made.checkout, paymentMethods: made.checkout.paymentMethods.toSorted() }, Object.keys(checkout))}`,
  )
  facts.push(`checkoutLink is /i/ID: ${made.checkoutLink === `${web}/i/${made.id}`}`)
  const amounts = await ask(`GET ${STORE}/invoices/:new/payment-methods`)
  const onChain = amounts.filter(({ paymentMethodId }) => paymentMethodId.endsWith('-CHAIN'))
  facts.push(...onChain.map(({ paymentMethodId, amount }) => `25 USD is ${Number(amount)} ${paymentMethodId}`))
  const repeat = { headers: { 'Idempotency-Key': 'unpaid' }, when: 'with a used key' }
  const again = await ask(`POST ${STORE}/invoices`, invoices.unpaid.request, { ...repeat, like })
  facts.push(`a used Idempotency-Key gives its invoice: ${again.id === invoices.unpaid.id}`)
  await ask(`POST ${STORE}/invoices`, order, { ...repeat, when: 'with a used key and another body' })
  const long = await api.json('POST', `${STORE}/invoices`, { amount: '20', checkout: { expirationMinutes: 30 * 1440 } })
  facts.push(...long.checkout.paymentMethods.map((method) => `an invoice of 30 days offers ${method}`))

  await ask(
    `GET ${STORE}/invoices?includePaymentMethods=true&status=Settled&status=Expired&status=Invalid`,
    undefined,
    { when: 'in full' },
  )
  const filters = ['orderId=late&orderId=short', 'status=PaidOver', 'textSearch=tea', 'textSearch=:excess']
  for (const filter of [...filters, 'status=Invalid&skip=1&take=2', 'endDate=1', 'startDate=4000000000']) {
    const found = await api.json('GET', `${STORE}/invoices?${filter.replace(':excess', ids.excess)}`)
    facts.push(`the list with ${filter} has [${found.map(({ metadata }) => metadata.orderId)}]`)
  }
  for (const base of [STORE, '/api/v1']) {
    await ask(`GET ${base}/invoices/:settled`, undefined, { like })
    await ask(`PUT ${base}/invoices/:new`, { metadata: { orderId: '18' } }, { like })
  }
  await ask('GET /api/v1/invoices/:both-chains/payment-methods')
  await ask(`POST ${STORE}/invoices/:new/status`, { status: 'Invalid' }, { like })
  await ask('POST /api/v1/invoices/:part-paid/status', { status: 'Settled' }, { like })

  const refunds = {
    'settled-in-dot': { refundVariant: 'RateThen', subtractPercentage: 10, payoutMethods: ['DOT-CHAIN'] },
    'settled-since-backup': { refundVariant: 'CurrentRate' },
    'settled-unswept': { refundVariant: 'Fiat' },
    marked: { refundVariant: 'Custom', customAmount: '1', customCurrency: 'USDT' },
    excess: { refundVariant: 'OverpaidAmount' },
  }
  for (const [name, wish] of Object.entries(refunds)) {
    const answer = await api.json('POST', `${name === 'marked' ? '/api/v1' : STORE}/invoices/${ids[name]}/refund`, wish)
    facts.push(`a refund by ${wish.refundVariant} is ${Number(answer.amount)} ${answer.currency}`)
    facts.push(...described(answer, 'a refund'))
  }
  await ask(`POST ${STORE}/pull-payments`, { name: 'Refund of order settled; broken', amount: '2', currency: 'USD' })

  await ask(`POST ${STORE}/invoices`, { amount: '1', checkout: { redirectURL: 'ftp://x' } }, { when: 'with a bad URL' })
  await ask(`POST ${STORE}/invoices`, { amount: '1', currency: 'XYZ' }, { when: 'with no rate' })
  await ask(`POST ${STORE}/invoices`, { metadata: { long: 'x'.repeat(110_000) } }, { when: 'with too much' })
  await ask(`POST ${STORE}/invoices/:settled/status`, { status: 'Invalid' })
  await ask(`POST ${STORE}/invoices/:starknet-expired/refund`, { refundVariant: 'RateThen' })
  await ask(`GET ${STORE}/invoices`, undefined, { through: anybody, when: 'with no key' })
  for (const path of ['stores/shop/invoices/none', 'stores/other', 'users/me']) await ask(`GET /api/v1/${path}`)

  const [stored] = await ask(`GET ${STORE}/webhooks`)
  const settings = {
    url: stored.url,
    enabled: false,
    automaticRedelivery: false,
    authorizedEvents: { everything: false, specificEvents: ['InvoiceSettled'] },
  }
  ids.stored = stored.id
  ids.webhook = (await ask(`POST ${STORE}/webhooks`, settings)).id
  await ask(`PUT ${STORE}/webhooks/:webhook`, { ...settings, secret: 'another secret' })
  await ask(`GET ${STORE}/webhooks/:webhook`)
  await ask(`DELETE ${STORE}/webhooks/:webhook`)
  ids.delivery = (await ask(`GET ${STORE}/webhooks/:stored/deliveries?count=1000`)).at(-1).id
  await ask(`GET ${STORE}/webhooks/:stored/deliveries/:delivery`)
  await ask(`GET ${STORE}/webhooks/:stored/deliveries/:delivery/request`)
  await ask(`POST ${STORE}/webhooks/:stored/deliveries/:delivery/redeliver`)

  const buyer = { through: anybody }
  for (const path of ['/desk', '/i/:settled', '/i/:settled/return', '/i/none'])
    await ask(`GET ${path}`, undefined, buyer)
  const pages = ['starknet-unpaid', 'excess', 'excess-returned', 'starknet-excess']
  const shown = await Promise.all(pages.map((name) => anybody.json('GET', `/i/${ids[name]}/status`)))
  facts.push(...shown.flatMap((page) => described(page, 'GET /i/ID/status')))
  const page = { ...buyer, like: { name: 'its status', value: shown[1] } }
  await ask('POST /i/:invalid/refund-address', { address: formatAccount(invoices.invalid.buyer) }, page)
  await ask(
    'POST /i/:invalid/refund-address',
    { address: formatAccount(invoices.short.buyer) },
    { ...buyer, when: 'again' },
  )
  await ask('POST /i/:starknet-short/starknet-refund-address', { address: `0x${'01'.repeat(32)}` }, page)
  return facts
}

/** The events that the package itself has written, once it has sent every kind. */
async function invoiceEvents({ shopReceiver }, { shopWebhook: { secret, queued } }) {
  const written = () =>
    shopReceiver.taken.filter(({ event }) => !queued.some((old) => old.deliveryId === event.deliveryId))
  const types = () => new Set(written().map(({ event }) => event.type))
  await until(() => types().size >= EVENT_TYPES, { timeout: 30_000 }).catch(() => 'The facts show which is missing.')
  return written().flatMap(({ method, headers, body, event }) => [
    ...shapeOf(event, `${event.type} `),
    `${method} of ${headers['content-type']}`,
    `timestamp is in seconds: ${/^\d{10}$/.test(event.timestamp)}`,
    `BTCPay-Sig is an HMAC of the body: ${headers['btcpay-sig'] === `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`}`,
  ])
}

/** The calls and records that were signed for invoices since the stop. A record may gain fields at its end. */
function invoiceRecords(world, fixture) {
  const names = new Map(
    Object.entries(fixture.invoices).flatMap(([name, { address, buyer }]) => [
      [address, name],
      [buyer, 'BUYER'],
    ]),
  )
  const items = signedSinceStop(world, fixture, 'seller').flatMap(({ call }) => call.value.calls ?? [])
  return items.flatMap((item) => {
    const record =
      remarksIn(item)
        .at(-1)
        ?.replace(/0x\w{64}/g, (account) => names.get(account) ?? account) ?? ''
    const [tag, kind, ...fields] = record.replace(/ref=[0-9a-f]{16}\b/, 'ref=REF').split(' ')
    if (kind !== 'invoice') return []
    const subject = `the ${tag} ${kind} record with ${fields[0]} ${fields[1]}`
    return [
      `${subject} goes with ${callsOf(item)}`,
      ...fields.slice(2).map((field, index) => `${subject} has ${field} as field ${index + 3}`),
    ]
  })
}

/** `note` runs a command with `--json`, and keeps the shape of what it prints. */
async function invoiceCommands(note, world, { invoices }) {
  const { id } = await note(
    ['invoice', '10', 'USD'],
    ['--order-id', '1042', '--description', 'Tea', '--minutes', '5'],
    { env: { ...world.env, PUBLIC_URL: 'https://shop.example' } },
  )
  const [transfers] = await Promise.all([
    note(['orders', '--starknet']),
    note(['orders', '--invoices'], ['--limit', '100']),
    note(['export', '--invoices']),
  ])
  const unmatched = transfers.find(({ state }) => state === 'Unmatched')
  world.seller.setAssetBalance(ASSETS.USDT, devAccount('//Alice').id, 10n ** 9n)
  await Promise.all([
    note(['assign'], [unmatched.id, invoices['starknet-unpaid'].id, '--yes']),
    note(['refund', '--invoice'], [invoices['refund-asked'].id, '--yes']),
    note(['pay'], [id, '--token', 'USDT']),
    note(['recover']),
    note(['init', '--invoices'], ['--env', 'shop.env', '--start-block', '0'], { env: {} }),
  ])
}

module.exports = { invoiceApi, invoiceCommands, invoiceEvents, invoiceRecords }
