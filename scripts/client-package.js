// Lays out the package `seller-squid-client`: src/client and what it imports, once for `import` and once for `require`.
// Each form takes Polkadot's packages in its own form, as the dapp does, so the dapp has one copy of their code and types.
const { copyFileSync, mkdirSync, readFileSync, writeFileSync } = require('node:fs')
const { dirname, join, posix } = require('node:path')
const { buildSync } = require('esbuild')
const { preProcessFile } = require('typescript')
const project = require('../package.json')

const ROOT = join(__dirname, '..')
const ENTRY = 'client/index'

const README = `# seller-squid-client

Quotes, buys and follows orders from a seller-squid seller, in Node 20 or later and in browsers.

\`\`\`js
import { createSellerClient } from 'seller-squid-client'

const seller = createSellerClient({ url: 'http://127.0.0.1:4350/graphql' })
console.log(await seller.quote({ domain: 'my-first-name.sub' }))
\`\`\`

The manual is \`docs/dapps.md\` in the seller-squid repository.
`

function write(file, text) {
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, text)
}

/** Returns what the code imports from other packages. */
function writeCode(outfile, format, contents) {
  const { metafile } = buildSync({
    stdin: { contents, resolveDir: join(ROOT, 'src') },
    absWorkingDir: ROOT,
    outfile,
    format,
    bundle: true,
    packages: 'external',
    platform: 'neutral',
    target: 'es2022',
    metafile: true,
  })
  return Object.values(metafile.outputs).flatMap(({ imports }) => imports.map(({ path }) => path))
}

/** Copies the built declarations that the entry reaches. Returns what they import from other packages. */
function writeTypes(folder, letter) {
  const modules = new Set([ENTRY])
  const outside = []
  for (const name of modules) {
    let text = readFileSync(join(ROOT, 'lib', `${name}.d.ts`), 'utf8')
    for (const { fileName: path } of preProcessFile(text).importedFiles) {
      if (path.startsWith('.')) {
        modules.add(posix.join(name, '..', path))
        // An ES module names a file with its extension.
        for (const quote of `'"`) text = text.replaceAll(quote + path + quote, `'${path}.${letter}js'`)
      } else outside.push(path)
    }
    write(join(folder, 'types', `${name}.d.${letter}ts`), text)
  }
  return outside
}

/** As ranges, so that a dapp's own copies can serve. */
function dependenciesOf(imports) {
  const names = new Set(imports.map((path) => /^(@[^/]+\/)?[^/]+/.exec(path)[0]))
  const entries = [...names].sort().map((name) => {
    const version = project.dependencies[name]
    if (!version) throw new Error(`The client imports ${name}, which is not among the dependencies in package.json.`)
    return [name, version.replace(/^(?=\d)/, '^')]
  })
  return Object.fromEntries(entries)
}

/** Needs a build, for the declarations. */
function writeClientPackage(folder) {
  const named = (path) => `export * from '${path}'\n`
  const withDefault = (path) => `${named(path)}export * as default from '${path}'\n`
  const imports = [
    ...writeCode(join(folder, 'index.cjs'), 'cjs', named(`./${ENTRY}`)),
    ...writeCode(join(folder, 'index.mjs'), 'esm', withDefault(`./${ENTRY}`)),
    ...writeTypes(folder, 'c'),
    ...writeTypes(folder, 'm'),
  ]
  write(join(folder, 'index.d.cts'), named(`./types/${ENTRY}.cjs`))
  write(join(folder, 'index.d.mts'), withDefault(`./types/${ENTRY}.mjs`))
  const manifest = {
    name: 'seller-squid-client',
    version: project.version,
    description: 'Quotes, buys and follows orders from a seller-squid seller, in Node and in browsers',
    license: project.license,
    engines: project.engines,
    main: './index.cjs',
    types: './index.d.cts',
    exports: {
      '.': {
        import: { types: './index.d.mts', default: './index.mjs' },
        require: { types: './index.d.cts', default: './index.cjs' },
      },
      './package.json': './package.json',
    },
    sideEffects: false,
    dependencies: dependenciesOf(imports),
  }
  write(join(folder, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`)
  write(join(folder, 'README.md'), README)
  copyFileSync(join(ROOT, 'LICENSE'), join(folder, 'LICENSE'))
}

module.exports = { writeClientPackage }
