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
const LONGEST_CELL = 100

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

test.each([...pagesIn('.'), ...pagesIn('docs')])('no table in %s has a paragraph for a cell', (page) => {
  const cells = proseOf(page)
    .split('\n')
    .filter((line) => line.startsWith('|') && !line.startsWith('| --'))
    .flatMap((row) => row.split(/(?<!\\)\|/))
    .map((cell) => cell.replace(/\]\([^)]*\)|[[`*]/g, '').trim())
  expect(cells.filter((cell) => cell.length > LONGEST_CELL)).toEqual([])
})

test.each(COMMANDS.map(({ usage, options = [] }) => [usage.split(' ')[0], options]))(
  'the command %s has a section, which names each of its options',
  (name, options) => {
    const sections = read('docs/commands.md').split(/^## /m)
    const section = sections.find((text) => text.split('\n')[0].split(', ').includes(name))
    expect(section).toBeDefined()
    const flags = options.map(([flag]) => flag.split(' ')[0])
    expect(flags.filter((flag) => !new RegExp(`${flag}(?![\\w-])`).test(section))).toEqual([])
  },
)

test('every problem is explained', () => {
  expect(PROBLEM_CODES.filter((code) => !read('docs/operations.md').includes(`\`${code}\``))).toEqual([])
})
