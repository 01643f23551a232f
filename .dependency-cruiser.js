// Imports point one way. A folder may import from its own layer and from those before it.
const LAYERS = [
  ['support'],
  ['remark'],
  ['model', 'types'],
  ['config'],
  ['chain'],
  ['db', 'webhooks'],
  ['indexer', 'starknet', 'client'],
  ['settlement'],
  ['orders', 'invoices'],
  ['http'],
  ['ops', 'api', 'server-extension', 'web'],
  ['service'],
  ['sandbox'],
  ['cli'],
]

const inside = (folders) => `^src/(${folders.join('|')})/`
const rule = (name, from, to) => ({ name, severity: 'error', from, to })

module.exports = {
  forbidden: [
    ...LAYERS.slice(0, -1).map((layer, index) =>
      rule(`${layer[0]}-imports-upward`, { path: inside(layer) }, { path: inside(LAYERS.slice(index + 1).flat()) }),
    ),
    rule('folder-has-no-layer', { path: '^src/[^/]+/', pathNot: inside(LAYERS.flat()) }, {}),
    rule('orders-know-no-invoices', { path: inside(['orders']) }, { path: inside(['invoices']) }),
    rule('invoices-know-no-orders', { path: inside(['invoices']) }, { path: inside(['orders']) }),
    rule(
      'client-stands-alone',
      { path: '^src/client/' },
      { path: '^src/', pathNot: '^src/(client/|remark/|support/(account|amount|transaction-extensions))' },
    ),
    // Entities that refer to each other import each other.
    rule('cycle', { pathNot: inside(['model']) }, { circular: true }),
    // An installed package has only its `dependencies`. The pages are bundled, and the models name an optional package.
    rule(
      'undeclared-dependency',
      { pathNot: inside(['web', 'model']) },
      { dependencyTypes: ['npm-dev', 'npm-no-pkg', 'npm-unknown'], dependencyTypesNot: ['type-only', 'npm'] },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['require', 'node', 'default'] },
  },
}
