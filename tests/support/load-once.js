// Jest would load the product and its packages anew for each test file, which takes longer than most files' tests, and
// throws away all that V8 has compiled. This transform has Node load them, once for each worker, as it does in production.
module.exports = {
  // Jest's own set-up passes through here too, before there is a test environment.
  process: (source) => ({
    code: `if (globalThis.requireInWorker) module.exports = requireInWorker(__filename); else (function () {${source}\n}).call(this)`,
  }),
}
