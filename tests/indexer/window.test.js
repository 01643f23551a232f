const { createWindow, LARGEST_WINDOW } = require('../../lib/indexer/source/window')

const [FIRST, SLOW_MS] = [24, 1000]
let now, window

beforeEach(() => {
  now = 0
  window = createWindow(SLOW_MS, () => now)
})

async function read(count, ms) {
  for (let i = 0; i < count; i++) await window.run(async () => (now += ms))
  return window.size()
}

test('it grows with quick answers, shrinks with slow ones, and keeps within its bounds', async () => {
  expect([await read(100, 1), await read(1000, 1)]).toEqual([FIRST + 100, LARGEST_WINDOW])
  expect([await read(100, SLOW_MS + 1), await read(1000, SLOW_MS + 1)]).toEqual([LARGEST_WINDOW - 50, FIRST])
})

test('failures that come together halve it once, and it tries more only after five minutes', async () => {
  await read(1000, 1)
  for (let i = 0; i < 3; i++) window.failed()
  expect(await read(1000, 1)).toBe(LARGEST_WINDOW / 2)
  now += 300_000
  expect(await read(1000, 1)).toBe(LARGEST_WINDOW)
})

test('no more reads run than its size, and none starts once it is closed', async () => {
  const ends = []
  const reads = Array.from({ length: 100 }, () => window.run(() => new Promise((end) => ends.push(end))))
  await new Promise(setImmediate)
  window.close()
  for (const end of ends) end()
  await Promise.all(reads.slice(0, FIRST))
  await new Promise(setImmediate)
  expect(ends).toHaveLength(FIRST)
})
