// Bundles src/web/browser into lib/web/public, with a compressed copy of each file and the manifest that the server reads.
// It stands in src because SQD Cloud builds without the scripts folder.
const { mkdirSync, rmSync, writeFileSync } = require('node:fs')
const { basename, join } = require('node:path')
const { brotliCompressSync, constants, gzipSync } = require('node:zlib')
const esbuild = require('esbuild')

const ROOT = join(__dirname, '..', '..')
const OUT = join(ROOT, 'lib/web/public')
const APPS = {
  shop: 'src/web/browser/main.tsx',
  status: 'src/web/browser/status/main.tsx',
  invoice: 'src/web/browser/invoice/main.tsx',
  desk: 'src/web/browser/desk/main.tsx',
}

/**
 * @polkadot/util-crypto falls back on JavaScript for all that the pages need. Leaving its WebAssembly out saves most
 * of its size, and keeps 'wasm-unsafe-eval' out of the Content-Security-Policy.
 */
const withoutWasm = {
  name: 'without-wasm',
  setup(build) {
    build.onLoad({ filter: /wasm-crypto-init[\\/]wasm\.js$/ }, () => ({
      contents: 'export const createWasm = async () => ({ error: null, type: "none", wasm: null })',
    }))
  },
}

function scriptsOf(entry, { outputs }) {
  const [script, { imports }] = Object.entries(outputs).find(([, { entryPoint }]) => entryPoint === entry)
  const preload = imports.filter(({ kind }) => kind === 'import-statement').map(({ path }) => basename(path))
  return { script: basename(script), preload }
}

async function bundle() {
  const { outputFiles, metafile } = await esbuild.build({
    absWorkingDir: ROOT,
    entryPoints: { ...APPS, index: 'src/web/browser/styles/index.css', icon: 'src/web/browser/icon.svg' },
    outdir: OUT,
    entryNames: '[name]-[hash]',
    assetNames: '[name]-[hash]',
    loader: { '.svg': 'copy' },
    bundle: true,
    splitting: true,
    format: 'esm',
    target: ['chrome111', 'firefox115', 'safari16.4'],
    minify: true,
    metafile: true,
    write: false,
    plugins: [withoutWasm],
  })

  rmSync(OUT, { recursive: true, force: true })
  mkdirSync(OUT, { recursive: true })
  for (const { path, contents } of outputFiles) {
    writeFileSync(path, contents)
    writeFileSync(`${path}.gz`, gzipSync(contents, { level: 9 }))
    writeFileSync(`${path}.br`, brotliCompressSync(contents, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } }))
  }

  const files = outputFiles.map(({ path }) => basename(path))
  const manifest = {
    apps: Object.fromEntries(Object.entries(APPS).map(([app, entry]) => [app, scriptsOf(entry, metafile)])),
    style: files.find((name) => name.endsWith('.css')),
    icon: files.find((name) => name.startsWith('icon-')),
    files,
  }
  writeFileSync(join(OUT, 'manifest.json'), JSON.stringify(manifest))
}

bundle().catch((error) => {
  console.error(error.message)
  process.exitCode = 1
})
