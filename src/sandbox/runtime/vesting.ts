import type { AccountId } from '../../support/account'
import { setLock, transfer } from './balances'
import { ensure, type Execution, type Handler, lookUp, refuse, signerOf } from './execution'

interface Schedule {
  locked: bigint
  perBlock: bigint
  startingBlock: number
}

function stillLocked({ locked, perBlock, startingBlock }: Schedule, height: number): bigint {
  const vested = perBlock * BigInt(Math.max(height - startingBlock, 0))
  return vested < locked ? locked - vested : 0n
}

/** Drops the schedules that have ended, and locks what is left of the others. */
function update(run: Execution, account: AccountId, schedules: Schedule[]): void {
  const open = schedules.filter((schedule) => stillLocked(schedule, run.height) > 0n)
  const unvested = open.reduce((sum, schedule) => sum + stillLocked(schedule, run.height), 0n)
  run.set(`Vesting.Vesting:${account}`, open.length > 0 ? open : undefined)
  setLock(run, account, 'vesting ', unvested)
  if (unvested > 0n) run.emit('Vesting.VestingUpdated', { account, unvested })
  else run.emit('Vesting.VestingCompleted', { account })
}

function vest(run: Execution, account: AccountId): void {
  update(run, account, run.get<Schedule[]>(`Vesting.Vesting:${account}`) ?? refuse('Vesting.NotVesting'))
}

export const vestingCalls: Record<string, Handler> = {
  'Vesting.vest': (run, origin) => vest(run, signerOf(origin)),
  'Vesting.vest_other': (run, _origin, { target }) => vest(run, lookUp(target)),

  'Vesting.vested_transfer'(run, origin, { target, schedule }) {
    const account = lookUp(target)
    const schedules = run.get<Schedule[]>(`Vesting.Vesting:${account}`) ?? []
    ensure(schedule.locked >= run.schema.constant('Vesting.MinVestedTransfer'), 'Vesting.AmountLow')
    ensure(schedule.perBlock > 0n, 'Vesting.InvalidScheduleParams')
    ensure(schedules.length < run.schema.constant('Vesting.MaxVestingSchedules'), 'Vesting.AtMaxVestingSchedules')
    transfer(run, signerOf(origin), account, schedule.locked, false)
    run.emit('Vesting.VestingCreated', { account, scheduleIndex: schedules.length })
    update(run, account, [...schedules, schedule])
  },
}
