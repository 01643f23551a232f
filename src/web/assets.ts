import { readFileSync } from 'node:fs'
import { extname, join } from 'node:path'
import type { Request, Response } from 'express'

const FOLDER = join(__dirname, 'public')
const ENCODINGS = { br: '.br', gzip: '.gz' }

/** The parts of the site that have a script of their own, so that none loads another's code. */
export type App = 'shop' | 'status' | 'invoice' | 'desk'

/** Written by src/web/bundle.js. Each file's name holds a hash of its content. */
export interface Manifest {
  /** Each app's script, and what that imports at once. */
  apps: Record<App, { script: string; preload: string[] }>
  style: string
  icon: string
  files: string[]
}

export interface Assets {
  manifest: Manifest
  /** Returns false when there is no such file. */
  send(name: string, request: Request, response: Response): boolean
}

/** Reads the bundle into memory, so that a later build cannot take files from under open pages. */
export function loadAssets(): Assets | undefined {
  let manifest: Manifest
  try {
    manifest = JSON.parse(readFileSync(join(FOLDER, 'manifest.json'), 'utf8'))
  } catch {
    return undefined
  }
  const names = manifest.files.flatMap((name) => ['', ...Object.values(ENCODINGS)].map((suffix) => name + suffix))
  const bodies = new Map(names.map((name) => [name, readFileSync(join(FOLDER, name))]))

  return {
    manifest,
    send(name, request, response) {
      if (!manifest.files.includes(name)) return false
      const [encoding, suffix = ''] = Object.entries(ENCODINGS).find(([each]) => request.acceptsEncodings(each)) ?? []
      if (encoding) response.set('Content-Encoding', encoding)
      response.type(extname(name)).vary('Accept-Encoding').set('Cache-Control', 'public, max-age=31536000, immutable')
      response.send(bodies.get(name + suffix))
      return true
    },
  }
}
