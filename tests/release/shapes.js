const typeOf = (value) => (Array.isArray(value) ? 'array' : typeof value)

/**
 * A line for each key of a JSON value, and for each type that it takes. `{ a: [1] }` gives `.a`, `.a: array`, `.a[]`
 * and `.a[]: number`. A null has no type, since whether one turns up depends on the moment.
 */
function shapeOf(value, path = '') {
  if (value === null || value === undefined) return [path]
  const children = Array.isArray(value)
    ? value.flatMap((item) => shapeOf(item, `${path}[]`))
    : Object.entries(typeof value === 'object' ? value : {}).flatMap(([key, item]) => shapeOf(item, `${path}.${key}`))
  return [path, `${path}: ${typeOf(value)}`, ...children]
}

/** Sorted, with no repeats, and without a key whose type is given too. */
function tidy(facts) {
  const all = new Set(facts.filter(Boolean))
  for (const fact of [...all]) all.delete(/^(.*): \w+$/.exec(fact)?.[1])
  return [...all].sort()
}

/** The facts of `promised` that `found` lacks. */
function missing(promised, found) {
  return promised.filter((fact) => !found.some((each) => each === fact || each.startsWith(`${fact}: `)))
}

module.exports = { missing, shapeOf, tidy }
