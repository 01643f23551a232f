const { execFile } = require('node:child_process')
const { inspect, promisify } = require('node:util')
const { RpcRefusal } = require('../../lib/chain/rpc')
const { connectRpc } = require('../../lib/chain/rpc-pool')
const { UsageError } = require('../../lib/support/errors')
const { until } = require('../support/wait')
const { BLOCK, NEVER, answers, couldNotAsk, failureOf, refuse, withTwoNodes } = require('./pool-fixture')

let a, b, log, connectOver
withTwoNodes((fixture) => ({ a, b, log, connectOver } = fixture))

describe.each(['ws', 'http'])('over %s', (scheme) => {
  const connect = (nodes, options) => connectOver(scheme, nodes, options)

  describe('failover', () => {
    test('the first node dies, the second takes over, and the first is used again when it is back', async () => {
      const rpc = connect([a, b])
      expect(await rpc.call('who')).toBe('a')
      a.crash()
      expect(await rpc.call('who')).toBe('b')
      await until(() => a.connections > 5)
      a.down = false
      await answers(rpc, 'a')
      expect(log.warnings).toEqual([expect.stringContaining(a.host)])
    })

    test('a connection that dies under a call hands the call to the next node', async () => {
      a.on.who = () => a.drop()
      expect(await connect([a, b]).call('who')).toBe('b')
      expect(a.count('who')).toBe(1)
    })

    test('a connection cut while idle costs no warning, and no wait for the back-off', async () => {
      const rpc = connect([a], { backoffMs: NEVER, maxBackoffMs: NEVER, pollMs: NEVER })
      await rpc.call('who')
      a.drop()
      await answers(rpc, 'a')
      expect(log.warnings).toEqual([])
    })

    test('a call that is never answered times out and goes to the next node', async () => {
      a.on.who = () => new Promise(() => {})
      const rpc = connect([a, b], { requestTimeoutMs: 300 })
      await until(async () => (await rpc.call('who').catch(() => {})) === 'b' && a.count('who') > 0)
      expect(log.warnings.join()).toContain(`${a.host} did not answer in 300 ms`)
    })

    test('a node that accepts connections and says nothing is given up on, and its sockets are freed', async () => {
      a.hung = true
      const rpc = connect([a], { connectTimeoutMs: 50, requestTimeoutMs: 50 })
      await couldNotAsk(rpc.call('who'), /did not (connect|answer) in 50 ms/)
      await until(() => a.connections >= 3)
      rpc.close()
      await until(() => a.sockets.size === 0)
    })

    test('while every node is down, calls fail without touching the network', async () => {
      a.down = b.down = true
      const rpc = connect([a, b], { backoffMs: NEVER, maxBackoffMs: NEVER })
      for (let i = 0; i < 20; i++) await couldNotAsk(rpc.call('who'), new RegExp(`${a.host} .*; ${b.host} `))
      expect([a.connections, b.connections]).toEqual([1, 1])
    })

    test('the pause between reconnections doubles up to its limit', async () => {
      const timers = jest.spyOn(workerGlobal, 'setTimeout')
      const random = jest.spyOn(Math, 'random').mockReturnValue(0)
      a.down = true
      await failureOf(connect([a], { backoffMs: 7, maxBackoffMs: 56 }).call('who'))
      await until(() => a.connections > 6)
      const pauses = timers.mock.calls.map(([, ms]) => ms).filter((ms) => ms > 0 && ms % 7 === 0)
      timers.mockRestore()
      random.mockRestore()
      expect(pauses.slice(0, 6)).toEqual([7, 14, 28, 56, 56, 56])
    })
  })

  describe('errors', () => {
    test("a node's refusal is passed on whole, and no other node is asked", async () => {
      a.on.author_submitExtrinsic = refuse({
        code: 1010,
        message: 'Invalid Transaction',
        data: 'Transaction is outdated',
      })
      const error = await failureOf(connect([a, b]).call('author_submitExtrinsic', ['0x00']))
      expect(error).toBeInstanceOf(RpcRefusal)
      expect(error).toMatchObject({ code: 1010, message: 'Invalid Transaction: Transaction is outdated' })
      expect(b.count('author_submitExtrinsic')).toBe(0)
    })

    test.each([
      { code: -32999, message: 'RPC rate limit exceeded' },
      { code: -32009, message: 'Server is busy, try again later' },
      { code: -32000, message: 'Too Many Requests' },
    ])('"$message" is no refusal', async (error) => {
      a.on.who = refuse(error)
      await couldNotAsk(connect([a]).call('who'), /is busy/)
      expect(await connect([a, b]).call('who')).toBe('b')
    })

    test.each([401, 429, 502])('HTTP %d is no refusal, and the key in the URL is never shown', async (status) => {
      a.status = status
      const error = await couldNotAsk(
        connect([a], { path: '/secret-in-path?key=secret-in-query' }).call('who'),
        `HTTP ${status}`,
      )
      const slowing = status === 429 ? [expect.stringContaining('Slowing')] : []
      expect(log.warnings).toEqual([...slowing, expect.stringContaining('left out')])
      expect(inspect([error, log.lines], { depth: 9 })).not.toContain('secret')
    })

    test('a node that quotes the key in its refusal does not get it shown', async () => {
      a.on.who = refuse({ code: -32001, message: 'secret-in-path may not call this' })
      const error = await failureOf(connect([a], { path: '/secret-in-path' }).call('who'))
      expect(error.message).toBe('*** may not call this')
      expect(inspect(error)).not.toContain('secret')
    })

    test('a reply with neither result nor error is not taken for an empty value', async () => {
      a.on.state_getStorage = () => undefined
      await couldNotAsk(connect([a]).call('state_getStorage', ['0x00', BLOCK]), /not an answer/)
    })
  })

  describe('load', () => {
    test('a thousand calls at once each get their own answer, a bounded number at a time', async () => {
      let [running, most] = [0, 0]
      a.on.echo = async (value) => {
        most = Math.max(most, ++running)
        await until(() => most >= 32)
        running--
        return value
      }
      const rpc = connect([a], { concurrency: 32 })
      const values = Array.from({ length: 1000 }, (_, i) => i)
      expect(await Promise.all(values.map((i) => rpc.call('echo', i % 2 ? [i] : [i, BLOCK])))).toEqual(values)
      expect(most).toBe(32)
    })

    test('a call does not wait for its turn for ever', async () => {
      a.on.slow = () => new Promise(() => {})
      const rpc = connect([a], { concurrency: 1, queueTimeoutMs: 20 })
      const slow = failureOf(rpc.call('slow'))
      await couldNotAsk(rpc.call('who'), /waited 20 ms/)
      rpc.close()
      expect((await slow).message).toMatch(/closed/)
    })

    test('a reply of 30 MB arrives', async () => {
      a.on.chain_getBlock = () => 'f'.repeat(30e6)
      expect((await connect([a]).call('chain_getBlock', [BLOCK])).length).toBe(30e6)
    })
  })

  test.each(['onFinalized', 'onNewHead'])(
    '%s outlives an outage and a listener that throws, until it is stopped',
    async (on) => {
      const rpc = connect([a])
      let [hints, stoppedHints] = [0, 0]
      rpc[on](() => {
        throw new Error('clumsy')
      })
      rpc[on](() => hints++)
      rpc[on](() => stoppedHints++)()
      await until(() => hints > 0)
      a.crash()
      await until(() => log.warnings.length > 0)
      a.down = false
      await answers(rpc, 'a')
      await rpc.survey()
      hints = 0
      a.advance()
      await until(() => hints > 0)
      expect(stoppedHints).toBe(0)
    },
  )
})

describe.each([
  ['onFinalized', 'chain_subscribeFinalizedHeads'],
  ['onNewHead', 'chain_subscribeNewHeads'],
])('%s on a socket', (on, subscribe) => {
  test('hears of a block without waiting for a poll', async () => {
    let hints = 0
    connectOver('ws', [a], { pollMs: NEVER })[on](() => hints++)
    await until(() => a.count(subscribe) === 1)
    hints = 0
    a.advance()
    await until(() => hints === 1)
  })

  test('goes on when the subscription falls silent, and subscribes again on a new socket', async () => {
    let hints = 0
    const rpc = connectOver('ws', [a], { graceMs: 100 })
    rpc[on](() => hints++)
    await until(() => a.count(subscribe) === 1)
    await rpc.call('who')
    a.mute = true
    hints = 0
    a.advance()
    await until(() => hints > 0 && a.count(subscribe) === 2)
    expect([a.connections, log.warnings]).toEqual([2, [expect.stringContaining('stopped announcing blocks')]])
  })
})

test('an HTTP provider that takes no batches is asked one request at a time', async () => {
  a.noBatches = true
  expect(await connectOver('http', [a]).call('who')).toBe('a')
})

test('a compressed HTTP reply is read', async () => {
  a.gzip = true
  expect(await connectOver('http', [a]).call('who')).toBe('a')
})

test.each(['ws', 'http'])('credentials in a %s URL reach the node', async (scheme) => {
  await connectOver(scheme, [{ host: `user:se%40cret@${a.host}` }]).call('who')
  expect(a.authorization).toBe(`Basic ${btoa('user:se@cret')}`)
})

test('a URL that is not one is refused without being shown', () => {
  for (const urls of [[], ['secret'], ['ws://127.0.0.1:1', 'ftp://127.0.0.1/secret']]) {
    expect(() => connectRpc({ urls, log })).toThrow(UsageError)
    expect(() => connectRpc({ urls, log })).not.toThrow(/secret/)
  }
})

test('a process exits by itself with a pool never used, one closed while connecting and one closed in mid-call', async () => {
  b.hung = true
  const script = `
    const { connectRpc } = require(${JSON.stringify(require.resolve('../../lib/chain/rpc-pool'))})
    const urls = ['ws://${a.host}', 'http://${a.host}', 'ws://${b.host}', 'http://${b.host}']
    const options = { urls, log: console, connectTimeoutMs: ${NEVER}, requestTimeoutMs: ${NEVER}, pollMs: ${NEVER} }
    connectRpc(options)
    const rpc = connectRpc(options)
    rpc.onNewHead(() => {})
    const brief = connectRpc(options)
    brief.call('who').catch((error) => console.log(error.message))
    brief.close()
    rpc.call('who').then(() => {
      rpc.call('who').catch((error) => console.log(error.message))
      rpc.close()
    })`
  const { stdout } = await promisify(execFile)(process.execPath, ['-e', script], { timeout: 100_000 })
  expect(stdout).toBe('The RPC connection is closed\n'.repeat(2))
})
