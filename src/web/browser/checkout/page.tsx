import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { SellerConfig, Token } from 'seller-squid/client'
import { parseAccount } from '../../../support/account'
import { formatAmount, hostToken, sellerToken, shorten, titleCase } from '../format'
import { Choice, Fact, Notice } from '../parts/basics'
import { orderLink } from '../seller'
import { site } from '../site'
import { PayButton } from '../wallet/pay-button'
import { PayerField } from '../wallet/payer-field'
import { UnderWay } from '../wallet/under-way'
import { usePayment } from '../wallet/use-payment'
import type { Payer } from '../wallet/wallets'
import { type Draft, ItemField, itemOfDraft } from './item-field'
import { useOffer } from './offer'
import { billOf, treasury } from './pay'

/** Why no payment is taken just now. */
function closure({ isServiceOperational, serviceProblems }: SellerConfig): string | undefined {
  if (!site.rpcUrl) return 'This checkout has no node to send payments to. Its operator has to set BROWSER_RPC_URL.'
  return isServiceOperational ? undefined : serviceProblems.map(({ message }) => message).join(' ')
}

function RecipientField(props: { text: string; onChange(text: string): void }): JSX.Element {
  const invalid = props.text !== '' && !parseAccount(props.text)
  return (
    <div class="field">
      <label for="recipient">
        Recipient <small>optional</small>
      </label>
      <input
        id="recipient"
        value={props.text}
        onInput={({ currentTarget }) => props.onChange(currentTarget.value.trim())}
        placeholder="The account that pays"
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        aria-describedby="recipient-hint"
        aria-invalid={invalid}
      />
      <p id="recipient-hint" class={invalid ? 'hint bad' : 'hint'} role="status">
        {invalid ? 'This is not a Polkadot address.' : 'For a gift, paste the owner’s address.'}
      </p>
    </div>
  )
}

function TokenField(props: { tokens: Token[]; token: Token; onChange(token: Token): void }): JSX.Element {
  const { tokens, token, onChange } = props
  return (
    <div class="field">
      <span class="label" aria-hidden="true">
        Pay in
      </span>
      <Choice
        label="Pay in"
        options={Object.fromEntries(tokens.map(({ name }) => [name, name]))}
        value={token.name}
        onChange={(chosen) => onChange(tokens.find(({ name }) => name === chosen)!)}
      />
    </div>
  )
}

export function Checkout({ config }: { config: SellerConfig }): JSX.Element {
  const [firstTld = 'sub'] = config.domainTlds.includes('sub') ? [] : config.domainTlds
  const [draft, setDraft] = useState<Draft>({ kind: 'name', name: '', tld: firstTld, energy: '' })
  const [payer, setPayer] = useState<Payer | undefined>(site.devAccount)
  const [recipient, setRecipient] = useState('')
  const [chosen, setChosen] = useState<Token>()
  const [pressed, setPressed] = useState(false)
  const payment = usePayment(treasury, ({ opId, hash }) => location.assign(orderLink(opId, hash)))

  const native = sellerToken(config)
  const tokens = [native, ...config.assetsOnSale]
  // A token that goes off sale stays chosen, and its quote says so: the buyer is never moved to another unasked.
  const token = chosen ?? native
  const typed = itemOfDraft(draft, config)
  const item = typed && { ...typed, token: chosen?.name }
  const target = parseAccount(recipient || (payer?.address ?? ''))
  const offer = useOffer(item, target)
  const price = offer.error ? undefined : offer.value?.price
  const title = item && (item.domain ?? `${formatAmount(item.energy, hostToken(config))} of energy`)
  const closed = closure(config)
  const { phase, attempt } = payment

  const deal = item &&
    title &&
    price !== undefined &&
    payer &&
    target && { wanted: { ...item, target }, title, price, token, payer }
  const missing =
    price === undefined
      ? { field: '#item', text: draft.kind === 'name' ? 'Choose an available name first.' : 'Choose an amount first.' }
      : !payer
        ? { field: '#wallets button', text: 'Connect a wallet first.' }
        : { field: '#recipient', text: 'Correct the recipient first.' }

  function press(): void {
    setPressed(!deal)
    if (deal) payment.start(billOf(deal))
    else document.querySelector<HTMLElement>(missing.field)?.focus()
  }

  if (attempt) {
    return (
      <UnderWay attempt={attempt} heading="h1" onAbandon={payment.abandon}>
        You will be taken to <a href={orderLink(attempt.opId, attempt.hash)}>your order</a>.
      </UnderWay>
    )
  }

  const feeToken = token.name === native.name ? '' : `, in ${native.name} if you have some`
  const [sellerChain, hostChain] = [config.sellerChain, config.domainHostChain].map(titleCase)
  return (
    <>
      <h1>{draft.kind === 'name' ? `Get your ${hostChain} name` : `Get ${hostChain} energy`}</h1>
      <p class="lead">Pay on {sellerChain}. Your order is delivered, or refunded in full.</p>
      {closed !== undefined && (
        <Notice tone="warn" title="Not taking orders just now">
          {closed}
        </Notice>
      )}
      <div class="columns">
        <fieldset class="card" aria-label="Your order" disabled={!!phase}>
          <ItemField draft={draft} offer={offer} token={token} config={config} onChange={setDraft} />
          {(tokens.length > 1 || chosen) && <TokenField tokens={tokens} token={token} onChange={setChosen} />}
          <PayerField payer={payer} onChange={setPayer} />
          <RecipientField text={recipient} onChange={setRecipient} />
        </fieldset>
        <section class="card summary">
          <h2>Summary</h2>
          <dl class="facts">
            <Fact name="Item">{title ?? '–'}</Fact>
            <Fact name="For">{!target ? '–' : <code>{shorten(recipient || payer!.address)}</code>}</Fact>
            <Fact name="Paid on">{sellerChain}</Fact>
            <Fact name="Price">{price === undefined ? '–' : formatAmount(price, token)}</Fact>
          </dl>
          <PayButton
            payment={payment}
            label={price === undefined ? 'Pay' : `Pay ${formatAmount(price, token)}`}
            closed={closed !== undefined}
            onPress={press}
          />
          <p class={pressed && !deal ? 'hint bad' : 'hint'} role="status">
            {pressed && !deal ? missing.text : `The network adds a small fee${feeToken}.`}
          </p>
        </section>
      </div>
    </>
  )
}
