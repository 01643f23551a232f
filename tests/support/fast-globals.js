const { runInContext } = require('node:vm')

/** The language's own, which no test replaces. */
const INTRINSICS = `
  Array ArrayBuffer BigInt Boolean DataView Error Float64Array Int32Array JSON Map Math Number Object Promise Proxy
  Reflect RegExp Set String Symbol TypeError Uint8Array Uint16Array Uint32Array WeakMap WeakSet isFinite isNaN parseInt`

/**
 * Inside jest, each mention of a global is a call into Node, which makes hashing and decoding several times slower.
 * A variable of the same name is found first, and costs nothing.
 */
function bindGlobals(context) {
  runInContext(`const { ${INTRINSICS.trim().split(/\s+/)} } = globalThis`, context)
}

module.exports = { bindGlobals }
