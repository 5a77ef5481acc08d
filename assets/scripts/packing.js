/**
 * The typed array that app/plots/charts.py has packed.
 * @template T @param {string} text @param {new (buffer: ArrayBuffer) => T} Kind
 */
export function unpacked(text, Kind) {
  const binary = atob(text)
  const bytes = new Uint8Array(binary.length)
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at)
  return new Kind(bytes.buffer)
}
