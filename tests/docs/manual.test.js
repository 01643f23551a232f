const { existsSync, readdirSync, readFileSync } = require('node:fs')
const { dirname, join } = require('node:path')
const { COMMANDS } = require('../../lib/cli/commands')
const { PROBLEM_CODES } = require('../../lib/db/heartbeat')
const { ROOT } = require('../support/cli')

const pagesIn = (folder) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(folder, name))
const read = (page) => readFileSync(join(ROOT, page), 'utf8')
const proseOf = (page) => read(page).replace(/^```[^]*?^```/gm, '')
const linksOf = (page) => [...proseOf(page).matchAll(/\]\((?!https?:)([^)\s]+)\)/g)].map(([, link]) => link)
const MANUAL = pagesIn('docs').map(read).join('\n')

const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )

test.each([...pagesIn('.'), ...pagesIn('docs')])('every link in %s leads somewhere', (page) => {
  const broken = linksOf(page).filter((link) => {
    const [file, anchor] = link.split('#')
    const target = file ? join(dirname(page), file) : page
    return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor))
  })
  expect(broken).toEqual([])
})

test('the README leads to every page', () => {
  const linked = linksOf('README.md').map((link) => join(link.split('#')[0]))
  expect(pagesIn('docs').filter((page) => !linked.includes(page))).toEqual([])
})

test('every command is listed, and every option and problem is explained', () => {
  const names = COMMANDS.map(({ usage }) => `\`${usage.split(' ')[0]}\``)
  const flags = COMMANDS.flatMap(({ options = [] }) => options.map(([flag]) => flag.split(' ')[0]))
  expect(names.filter((name) => !read('docs/commands.md').includes(name))).toEqual([])
  expect(flags.filter((flag) => !new RegExp(`${flag}(?![\\w-])`).test(MANUAL))).toEqual([])
  expect(PROBLEM_CODES.filter((code) => !read('docs/operations.md').includes(`\`${code}\``))).toEqual([])
})
