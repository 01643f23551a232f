/** A clock that can jump, for the chains and the processor alike. It starts `ahead` of the real one. */
function jumpingClock(ahead = 0) {
  return { now: () => Date.now() + ahead, jump: (ms) => (ahead += ms) }
}

module.exports = { jumpingClock }
