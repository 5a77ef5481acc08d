/** A value that must be there, such as an element of our own markup. @template T @param {T} value */
export function required(value) {
  if (value === null || value === undefined) throw new TypeError("A required value is missing")
  return value
}
