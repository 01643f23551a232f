const { mkdirSync, writeFileSync } = require('node:fs')
const { run: restore } = require('../../lib/cli/restore')
const { backupFileIn, folderOf, logFileIn } = require('../../lib/invoices/store/backup/folder')
const { tempFolder } = require('../support/folders')

test('restore, given BACKUP_DIR or a store’s folder in it, names the newest backup and makes no store', async () => {
  const dir = tempFolder()
  const folder = folderOf(dir, '713c55ab')
  const [older, newer] = [1e12, 2e12].map((time) => backupFileIn(folder, 'v9-713c55ab', time))
  mkdirSync(folder)
  for (const file of [older, newer, logFileIn(folder, 'v9-713c55ab')]) writeFileSync(file, '')
  const context = { config: { invoices() {} }, invoices: jest.fn() }

  for (const given of [dir, folder]) {
    const { message } = await restore(context, [given], {}).catch((error) => error)
    expect(message.split('\n  ').slice(1)).toEqual([newer])
  }
  expect(context.invoices).not.toHaveBeenCalled()
})
