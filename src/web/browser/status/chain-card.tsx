import type { JSX } from 'preact'
import type { Token } from 'seller-squid/client'
import type { ChainOverview } from '../../shared'
import { counted, formatAmount, formatDuration, formatNumber, shorten } from '../format'
import { Empty, Fact } from '../parts/basics'

export function ChainCard(props: {
  name: string
  role: string
  chain?: ChainOverview | null
  token: Token
}): JSX.Element {
  const { name, role, chain, token } = props
  return (
    <section class="card">
      <h2>
        {name} <small>{role}</small>
      </h2>
      {chain ? (
        <dl class="facts">
          <Fact name="Last finalized block">{formatNumber(chain.finalizedHeight)}</Fact>
          <Fact name="Made">{formatDuration(chain.lagSeconds)} ago</Fact>
          <Fact name="Reading lag">{counted(chain.lagBlocks, 'block')}</Fact>
          {chain.signer && (
            <>
              <Fact name="Signer">
                <code title={chain.signer.address}>{shorten(chain.signer.address)}</code>
              </Fact>
              <Fact name="Signer’s balance">
                {chain.signer.balance === null ? 'Unknown' : formatAmount(chain.signer.balance, token, 4)}
              </Fact>
            </>
          )}
        </dl>
      ) : (
        <Empty>This chain cannot be read just now.</Empty>
      )}
    </section>
  )
}
