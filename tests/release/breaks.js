// What today's code has changed on purpose, though a release offered it. `facts` matches those lines of the contracts,
// and `step` is a phrase from what CHANGELOG.md tells its users to do, under "Upgrading".
module.exports = [
  { facts: /^an invoice of 30 days offers DOT-CHAIN$/, step: 'if an invoice that lives over a day should take it' },
  { facts: /^SELLER_CHAIN=asset-hub-kusama watches USDT:1984$/, step: 'set `SELLER_ASSETS=USDT:1984`' },
  { facts: /^with no LISTEN_HOST it listens on every interface$/, step: 'Set `LISTEN_HOST=0.0.0.0`' },
  {
    facts:
      /^GET \/(status|overview\.json) \.chains\.seller\.signer\b|^seller_squid_signer_balance_planck\{chain="seller"\}$/,
    step: "give a merchant key to whatever reads the payer's balance",
  },
]
