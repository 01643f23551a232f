import { lstatSync, mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { processExists } from '../support/processes'

const FOLDER = /^seller-squid-sandbox-(\d+)-/

export interface SandboxFolder {
  dir: string
  /** Written once the sandbox is ready. */
  envFile: string
}

const folderAt = (dir: string): SandboxFolder => ({ dir, envFile: join(dir, 'sandbox.env') })

/** This user's only: another's settings could send a payment anywhere. */
function listFolders(): (SandboxFolder & { alive: boolean })[] {
  return readdirSync(tmpdir()).flatMap((name) => {
    const [, pid] = FOLDER.exec(name) ?? []
    const dir = join(tmpdir(), name)
    const stat = pid ? lstatSync(dir, { throwIfNoEntry: false }) : undefined
    const ours = stat?.isDirectory() && stat.uid === (process.getuid?.() ?? stat.uid)
    return ours ? { ...folderAt(dir), alive: processExists(Number(pid)) } : []
  })
}

export function removeSandboxFolder({ dir }: SandboxFolder): void {
  rmSync(dir, { recursive: true, force: true })
}

/** Also clears away the folders of sandboxes that were killed. */
export function createSandboxFolder(): SandboxFolder {
  for (const folder of listFolders()) if (!folder.alive) removeSandboxFolder(folder)
  return folderAt(mkdtempSync(join(tmpdir(), `seller-squid-sandbox-${process.pid}-`)))
}

/** The settings file of the running sandbox; of several, the one that started last. */
export function findSandbox(): string | undefined {
  const readyAt = (envFile: string): number => lstatSync(envFile, { throwIfNoEntry: false })?.mtimeMs ?? 0
  return listFolders()
    .flatMap(({ alive, envFile }) => (alive && readyAt(envFile) > 0 ? envFile : []))
    .sort((a, b) => readyAt(b) - readyAt(a))[0]
}
