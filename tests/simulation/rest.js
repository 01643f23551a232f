const { audit, readView } = require('./auditor')
const { release } = require('./faults/operator')

const MOST_STEPS = 120
/** The longest pause between two tries of one item, on the fastest chain. */
const LONGEST_PAUSE_BLOCKS = 256
/** By then a receiver that could not take its money has been asked about again. */
const RECHECK_SLOTS = 6
/** While a process reports one of these, it has not yet had its say. */
const STARTING = ['CatchingUp', 'SellerStalled', 'KeyChange']

/** Whether a deployment has indexed up to a height, and has no payment that is on its way or held for a `passing` reason. */
async function isIdle(db, height, passing = ['HostStalled', 'NotPermitted', 'AssetFrozen']) {
  const [{ idle }] = await db.query(
    `SELECT EXISTS (SELECT FROM squid_processor.status WHERE height >= $1) AND NOT EXISTS (
       SELECT FROM payment
        WHERE (hold_reason IS NULL OR hold_reason = ANY($2)) AND (
          (closed_by_id IS NULL AND state <> 'Unclaimed') OR
          (excess_returned_by_id IS NULL AND id IN (SELECT payment_id FROM settlement.excess_request)))
     ) AS idle`,
    [height, passing],
  )
  return idle
}

const isStarting = ({ deployments }) =>
  deployments.some(({ process }) => process.problems.some(({ code }) => STARTING.includes(code)))

async function allIdle(world, passing) {
  if (isStarting(world)) return false
  for (const { site } of world.deployments) if (!(await isIdle(site.db, world.seller.height, passing))) return false
  return true
}

/** One step with no new fault. */
async function step(world, slots = 1) {
  await world.revive()
  world.tick(slots)
  await world.work()
}

/** Runs without faults until nothing happens any more, or for far longer than any order should need. */
async function comeToRest(world) {
  for (let steps = 0, quiet = 0, silent = 0; steps < MOST_STEPS && quiet < 2; steps++) {
    const sent = world.submissions.length
    for (const side of world.sides) world.refill(side)
    // Settlement may be sitting out a pause between attempts, or the life of an old key's transaction.
    const slots = silent < 2 && !isStarting(world) ? 1 : silent < 5 ? 8 : 40
    await step(world, quiet > 0 ? RECHECK_SLOTS : slots)
    silent = world.submissions.length === sent ? silent + 1 : 0
    quiet = silent > 0 && (await allIdle(world)) ? quiet + 1 : 0
  }
}

/** No table shows a payout that has failed, and waits for its next try. So that pause is sat out blindly. */
async function awaitPayout(world) {
  const last = world.submissions.findLast(({ bytes }) => bytes.includes(Buffer.from('squid/1 payout').toString('hex')))
  if (!last) return
  const { payouts } = world.facts()
  const lastOfEachToken = new Map(payouts.map((payout) => [payout.says.assetId, payout]))
  if (payouts.at(-1)?.bytes === last.bytes && [...lastOfEachToken.values()].every(({ ran }) => ran)) return
  for (let left = LONGEST_PAUSE_BLOCKS; left >= 0; left -= 40) await step(world, 40)
  await comeToRest(world)
}

/** A request is known to one database only, and lost with it. So the operator repeats those that are unanswered. */
async function askAgain(world, deployments, matters = () => true) {
  const requests = [
    ...[...new Set(world.released)].map((id) => ({ id })),
    ...[...new Set(world.excesses)].map((id) => ({ id, excess: true })),
  ]
  let asked = false
  for (const { id, excess } of requests.filter(({ id }) => matters(id))) {
    for (const deployment of deployments) asked = (await release(world, deployment, id, { excess })) || asked
  }
  if (asked) await comeToRest(world)
}

/** The auditor's report on the chains and, unless `chainsOnly`, on what each deployment's API says. */
async function inspect(world, { chainsOnly = false, ...more } = {}) {
  const { seller, host, submissions, deployments } = world
  const whole = deployments.filter(({ hasGaps }) => !hasGaps)
  const views = chainsOnly ? [] : await Promise.all(whole.map(({ site }) => readView(site.url)))
  return { views, ...audit({ seller, host, shop: world.shop(more), submissions, views }) }
}

module.exports = { allIdle, askAgain, awaitPayout, comeToRest, inspect, isIdle, isStarting, step }
