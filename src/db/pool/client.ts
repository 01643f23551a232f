import { connect, type Socket } from 'node:net'
import * as pg from 'pg'
import type { Logger } from '../../support/log'
import type { Deadlines } from './deadlines'
import type { Setting } from './errors'
import { noteIfFull } from './full'
import { newTag, type Sessions } from './sessions'

/** What the connections of one pool share. */
export interface PoolState {
  deadlines: Deadlines
  sessions: Sessions
  log: Logger
  setting: Setting
  /** Whether any of them has tried to write. From then on a read-only connection is of no use. */
  writes: boolean
}

const READ_ONLY_TRANSACTION = '25006'
const WRITING = ['INSERT', 'UPDATE', 'DELETE']
const CANCEL_REQUEST = 80877102

/** A connection on which no wait is endless. It sets nothing that outlasts a transaction, so a pooler may share it. */
export class GuardedClient extends pg.Client {
  /** The key for cancelling a statement, which the driver keeps but does not declare. */
  declare private readonly processID: number
  declare private readonly secretKey: number

  private readonly state: PoolState
  private readonly tag = newTag()
  private unanswered = 0
  private stopWatching = (): void => {}
  private cancelled = false
  private dropped = false
  /** When a read-only connection is to be replaced. */
  retireAt = Infinity

  constructor(config?: pg.ClientConfig) {
    super(config)
    this.state = (config as { state: PoolState }).state
    // Unheard, this event would end the process.
    this.on('error', () => undefined)
    this.once('error', () => {
      if (this.unanswered > 0 || this.getTransactionStatus() !== 'I') this.state.sessions.abandon(this.tag)
    })
  }

  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- of the driver's overloads, TypeORM uses this one
  override query(text: unknown, values?: unknown): any {
    return this.run(text as string, values as unknown[] | undefined)
  }

  override end(callback?: (error: Error) => void): Promise<void> {
    const timer = setTimeout(() => this.connection.stream.destroy(), this.state.deadlines.closeMs).unref()
    this.once('end', () => clearTimeout(timer))
    // A pooler would hand its read-only connection out again, unless we leave it in the middle of a transaction.
    if (this.retireAt < Infinity) super.query('START TRANSACTION').catch(() => undefined)
    return callback ? Promise.resolve(super.end(callback)) : super.end()
  }

  /** After a failover, the address may lead to a standby for a while. */
  async checkWritable(): Promise<void> {
    // In a transaction, so that a drop makes a pooler close its own connection too.
    await this.run('START TRANSACTION')
    const { rows } = await this.run('SHOW transaction_read_only')
    if (rows[0].transaction_read_only === 'on') {
      if (this.state.writes) throw this.drop('the server is read-only')
      this.retireAt = performance.now() + this.state.deadlines.readOnlyMs
    }
    await this.run('COMMIT')
  }

  /** Fails what is under way, and makes the pool replace this connection. */
  drop(reason: string): Error {
    const error = new Error(reason)
    if (this.dropped) return error
    this.dropped = true
    this.connection.emit('error', error)
    this.connection.stream.destroy()
    return error
  }

  private async run(text: string, values?: unknown[]): Promise<pg.QueryResult> {
    const { deadlines, log } = this.state
    const limit = `SET LOCAL idle_in_transaction_session_timeout = ${deadlines.idleTransactionMs}`
    const sql = text === 'START TRANSACTION' ? `${text}; ${limit}` : text
    if (this.unanswered++ === 0) this.stopWatching = this.watch()
    try {
      const result = await super.query(`${this.tag} ${sql}`, values)
      this.state.writes ||= WRITING.includes(result.command)
      return result
    } catch (error) {
      noteIfFull(error, this.state.setting)
      if ((error as pg.DatabaseError).code === READ_ONLY_TRANSACTION) {
        log.warn('A connection to Postgres is read-only, as after a failover. Replacing it')
        this.state.writes = true
        this.drop('the server is read-only')
      }
      throw error
    } finally {
      if (--this.unanswered === 0) this.stopWatching()
      // A request to cancel that comes late would hit the next statement.
      if (this.cancelled) this.drop('a statement took too long')
    }
  }

  /** Watches over the statements that await an answer. Returns how to stop. */
  private watch(): () => void {
    const { deadlines, sessions, log } = this.state
    const { silenceMs, statementMs } = deadlines
    const socket = this.connection.stream as Socket
    let received = socket.bytesRead
    let stopped = false
    let timer: NodeJS.Timeout

    const giveUp = (reason: string): void => {
      log.warn({ reason }, 'Gave up on a connection to Postgres. Replacing it')
      this.drop(reason)
      void sessions.endAbandoned()
    }
    const silence = (ms: number): string => `Postgres did not answer for ${ms / 1000} s`

    const check = async (): Promise<void> => {
      const activity = socket.bytesRead === received ? await sessions.activityOf(this.tag) : undefined
      if (stopped) return
      if (!activity || activity.state === 'working' || socket.bytesRead > received) {
        received = socket.bytesRead
        timer = checkLater()
      } else if (activity.state === 'locked') {
        giveUp(`A statement waited ${silenceMs / 1000} s for a lock of Postgres process ${activity.by.join(', ')}`)
      } else {
        giveUp(silence(silenceMs))
      }
    }
    const checkLater = (): NodeJS.Timeout => setTimeout(() => void check(), silenceMs)
    const cancel = (ms: number): void => {
      this.requestCancel()
      timer = setTimeout(() => giveUp(silence(2 * ms)), ms)
    }

    timer = statementMs ? setTimeout(cancel, statementMs, statementMs) : checkLater()
    return () => {
      stopped = true
      clearTimeout(timer)
    }
  }

  /** The protocol's own way, which a pooler passes on. It refuses `statement_timeout` as a startup parameter. */
  private requestCancel(): void {
    this.cancelled = true
    const request = Buffer.alloc(16)
    for (const [i, word] of [16, CANCEL_REQUEST, this.processID, this.secretKey].entries()) {
      request.writeInt32BE(word, 4 * i)
    }
    const { host, port } = this
    const socket = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host)
    socket.on('error', () => undefined).setTimeout(this.state.deadlines.connectMs, () => socket.destroy())
    // The server hangs up. PgBouncer forgets the request if we do so first.
    socket.unref().resume().write(request)
  }
}
