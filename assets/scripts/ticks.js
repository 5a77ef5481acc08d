/**
 * Ticks of a log axis. Bokeh's own are evenly spaced below two decades, and crowd at the upper end.
 * @param {{ start: number, end: number }} range
 */
export function logTicks({ start, end }) {
  const [low, high] = [Math.floor(Math.log10(start)), Math.ceil(Math.log10(end))]
  /** @param {number[]} digits */
  const ticks = (digits, every = 1) => Array.from({ length: high - low + 1 }, (_, at) => low + at)
    .filter((power) => power % every === 0)
    .flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`)))
    .filter((tick) => tick >= start && tick <= end)
  const decades = ticks([1], Math.ceil(Math.log10(end / start) / 5.5))
  if (decades.length >= 2) return decades
  // With three or more, the formatter writes them out instead of rounding them to powers of ten.
  const round = ticks([1, 2, 5])
  if (round.length >= 3) return round
  const step = 10 ** Math.floor(Math.log10((end - start) / 3))
  const stride = step * Math.floor((end - start) / 3 / step)
  return [0, 1, 2, 3].map((at) => (Math.ceil(start / stride) + at) * stride)
}

/**
 * For the numbers that only the browser knows: a tick, or a value under the pointer.
 * @param {number} number
 */
export function shortNumber(number, digits = 6) {
  const rounded = +number.toPrecision(digits), [leading, power] = rounded.toExponential().split("e").map(Number)
  const raised = `${power}`.replace(/./g, (sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[+sign] ?? "⁻")
  return (power >= -3 && power < 5 ? `${rounded}` : `${leading} × 10${raised}`).replace("-", "−")
}
