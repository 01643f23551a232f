const { runInContext } = require('node:vm')

/** The language's own, which no test replaces. */
const INTRINSICS = `
  Array ArrayBuffer BigInt Boolean DataView Date Error Float64Array Function Int32Array JSON Map Math Number Object Promise
  Proxy RangeError Reflect RegExp Set String Symbol TypeError Uint8Array Uint16Array Uint32Array WeakMap WeakSet isFinite
  isNaN parseInt`

/**
 * Gives a test file the global object that the product sees, as `workerGlobal`, and its classes, so that `instanceof` holds. They are
 * variables, because inside Jest each mention of a global is a call into Node, which makes hashing several times slower.
 */
function bindGlobals(context) {
  context.workerGlobal = globalThis
  runInContext(`const { ${INTRINSICS.trim().split(/\s+/)} } = workerGlobal`, context)
}

module.exports = { bindGlobals }
