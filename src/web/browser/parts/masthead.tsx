import type { ComponentChildren, JSX } from 'preact'
import { site } from '../site'

export function Masthead(props: { name: string; href?: string; children?: ComponentChildren }): JSX.Element {
  const { name, href, children } = props
  return (
    <header class="masthead">
      {href ? (
        <a class="brand" href={href}>
          {name}
        </a>
      ) : (
        <bdi class="brand">{name}</bdi>
      )}
      {site.devAccount && <span class="badge warn">Test funds</span>}
      {children}
    </header>
  )
}
