import { type JSX, render } from 'preact'

export function mount(app: JSX.Element): void {
  // A page that Back brings out of the browser's cache would show a payment as it was before it was sent.
  addEventListener('pageshow', ({ persisted }) => persisted && location.reload())
  render(app, document.body.appendChild(document.createElement('div')))
}
