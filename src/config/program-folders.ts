import { delimiter, isAbsolute, join } from 'node:path'

/** The folders in which this user's shell would find a program, and that of the active conda environment. */
export function programFolders(): string[] {
  const { PATH = '', CONDA_PREFIX } = process.env
  return [...PATH.split(delimiter), ...(CONDA_PREFIX ? [join(CONDA_PREFIX, 'bin')] : [])].filter(isAbsolute)
}
