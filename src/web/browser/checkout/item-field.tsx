import type { JSX } from 'preact'
import type { Item, SellerConfig, Token } from 'seller-squid/client'
import { formatAmount, hostToken, parseAmount } from '../format'
import { Choice } from '../parts/basics'
import type { Polled } from '../use-polled'
import type { Tone } from '../words'
import type { Offer } from './offer'

/** What the buyer has typed. */
export interface Draft {
  kind: 'name' | 'energy'
  name: string
  tld: string
  energy: string
}

export function itemOfDraft({ kind, name, tld, energy }: Draft, config: SellerConfig): Item | undefined {
  if (kind === 'energy') {
    const amount = parseAmount(energy.trim(), hostToken(config))
    return amount === undefined ? undefined : { energy: amount }
  }
  const typed = name.trim().toLowerCase()
  return typed === '' ? undefined : { domain: typed.includes('.') ? typed : `${typed}.${tld}` }
}

interface Props {
  draft: Draft
  offer: Polled<Offer | undefined>
  /** What the offer is priced in. */
  token: Token
  config: SellerConfig
  onChange(draft: Draft): void
}

function verdict({ draft, offer: { value, error }, token, config }: Props): [Tone, string] {
  const item = itemOfDraft(draft, config)
  if (!item && draft.kind === 'name') return ['plain', 'Letters, digits and hyphens.']
  if (!item && draft.energy.trim()) return ['bad', 'Type a number, such as 10 or 2.5.']
  if (!item) {
    const most = config.energyRange ? ` Up to ${formatAmount(config.energyRange.max, hostToken(config))}.` : ''
    return ['plain', `Energy pays the recipient’s transaction fees.${most}`]
  }
  if (error) return ['warn', 'The price cannot be checked just now. Trying again…']
  if (!value) return ['plain', 'Checking…']
  if (value.refusal !== undefined) return ['bad', value.refusal]
  const price = formatAmount(value.price, token)
  const text = item.domain ? `${item.domain} is available for ${price}.` : `That costs ${price}.`
  return value.caution ? ['warn', `${text} ${value.caution}`] : ['good', text]
}

export function ItemField(props: Props): JSX.Element {
  const { draft, config } = props
  const change = (changes: Partial<Draft>): void => props.onChange({ ...draft, ...changes })
  const [tone, text] = verdict(props)
  const isName = draft.kind === 'name'
  return (
    <div class="field">
      {(config.energyRange || !isName) && (
        <Choice
          label="What to buy"
          options={{ name: 'A name', energy: 'Energy' }}
          value={draft.kind}
          onChange={(kind) => change({ kind })}
        />
      )}
      <label for="item">{isName ? 'Name' : `Amount in ${hostToken(config).name}`}</label>
      <div class="joined large">
        <input
          id="item"
          value={draft[draft.kind]}
          onInput={({ currentTarget }) => change({ [draft.kind]: currentTarget.value })}
          placeholder={isName ? 'your-name' : '10'}
          inputMode={isName ? 'url' : 'decimal'}
          maxLength={255}
          autocomplete="off"
          autocapitalize="off"
          spellcheck={false}
          aria-describedby="verdict"
          aria-invalid={tone === 'bad'}
        />
        {isName && !draft.name.includes('.') && (
          <select
            aria-label="Ending"
            value={draft.tld}
            onChange={(event) => change({ tld: event.currentTarget.value })}
          >
            {config.domainTlds.map((tld) => (
              <option value={tld}>.{tld}</option>
            ))}
          </select>
        )}
      </div>
      <p id="verdict" class={`hint ${tone}`} role="status">
        {text}
      </p>
    </div>
  )
}
