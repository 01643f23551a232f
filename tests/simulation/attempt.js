const { RpcError } = require('../../lib/sandbox')

/** The node may refuse what the simulation itself submits, as it may anyone's. */
function attempt(submit) {
  try {
    return submit()
  } catch (error) {
    if (!(error instanceof RpcError)) throw error
  }
}

module.exports = { attempt }
