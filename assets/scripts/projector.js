// The worker that plays reels at the screen's rate. It knows time; painter.js knows space.
import { unpacked } from "./packing.js"
import { Painter } from "./painter.js"
import { Trail, nearestImage } from "./trail.js"
/** @import { FilmSettings, Footage, FromProjector, Scenery, ToProjector } from "./messages.js" */
/** @import { Frame } from "./painter.js" */

/**
 * `size` counts the coordinates in a frame. `frame` is the one that was last needed.
 * @typedef {{ number: number, rate: number, count: number, size: number, places: Float32Array,
 *   shown: Uint32Array, lines: Float32Array, frame?: Frame & { index: number } }} Reel
 */

const AHEAD = 1.6  // seconds of film to have in hand
/** @type {FilmSettings} */
const settings = { speed: 1, paused: false, watched: false, centre: false }
/** @type {Painter} */ let painter
/** @type {Scenery} */ let scenery
/** @type {Trail} */ let trail
/** @type {Trail} */ let centreTrail
/** @type {Reel[]} */ let reels = []
let tagging = false, moment = 0, tagged = 0, asked = false, stale = true, painted = 0, before = 0, reported = 0

/** @param {FromProjector} message */
const tell = (message) => postMessage(message)

addEventListener("message", ({ data }) => {
  hear(data)
  stale = true
})

/** @param {ToProjector} message */
function hear(message) {
  switch (message.kind) {
    case "surface":
      [painter, tagging] = [new Painter(message.surface), message.tagging]
      return
    case "clear":
      reels = []
      return
    case "scenery":
      scenery = JSON.parse(message.text)
      return painter.set(scenery)
    case "footage": return load(JSON.parse(message.text))
    case "settings": return Object.assign(settings, message.settings)
    case "size": return painter.resize(message.width, message.height, message.density)
    case "turn": return painter.turn(message.across, message.down)
    case "tag": return reels.length && retag(message.spot)
    default: return /** @satisfies {never} */ (message)
  }
}

/** @param {Footage} footage */
function load({ number, rate, count, shown, frames, lines }) {
  const fractions = unpacked(frames, Uint16Array), axes = scenery.box.length, size = fractions.length / count
  const places = Float32Array.from(fractions, (value, at) => value / 65535 * scenery.box[at % axes])
  const reel = { number, rate, count, size, places, shown: unpacked(shown, Uint32Array), lines: unpacked(lines, Float32Array) }
  const last = reels.at(-1)
  asked = false
  if (last && last.count > 1 && last.number + 1 === number) return reels.push(reel)
  ;[reels, moment] = [[reel], 0]
  if (!last || last.count === 1 || !reel.shown.includes(tagged)) tagged = middlemost(reel)
  ;[trail, centreTrail] = [new Trail(scenery), new Trail({ ...scenery, hopping: false })]
}

/**
 * The particle that begins nearest to the middle, and so stays in view for longest.
 * @param {Reel} reel
 */
function middlemost({ places, shown }) {
  const { window, box, ground } = scenery, middle = window.slice(0, ground ? 1 : 3).map((side) => side / 2)
  const distances = Array.from(shown, (_, index) => Math.hypot(...middle.map((value, axis) => places[index * box.length + axis] - value)))
  return shown[distances.indexOf(Math.min(...distances))]
}

/** @param {[number, number] | "any"} where */
function retag(where) {
  const { shown } = reels[0]
  const index = where === "any" ? Math.floor(Math.random() * shown.length) : painter.nearest(...where)
  ;[tagged, trail] = [shown[index], new Trail(scenery)]
}

/** The frame before `moment`, and each particle's way to the next. */
function frame() {
  const reel = reels[0], index = Math.max(Math.min(Math.floor(moment), reel.count - 2), 0)
  if (reel.frame?.index !== index) {
    const from = reel.places.subarray(index * reel.size, (index + 1) * reel.size)
    const to = reel.count > 1 ? reel.places.subarray((index + 1) * reel.size, (index + 2) * reel.size) : from
    reel.frame = { index, from, to, steps: nearestImage(from, to, scenery), shown: reel.shown, lines: reel.lines }
  }
  return reel.frame
}

function extendTrails() {
  const { from, steps, shown } = frame(), axes = scenery.box.length, at = shown.indexOf(tagged) * axes
  if (at >= 0) trail.add(from.slice(at, at + axes), steps.slice(at, at + axes))
  const total = new Float32Array(axes), scale = Math.sqrt(shown.length * scenery.beads)
  steps.forEach((step, entry) => { total[entry % axes] += step / scale })
  centreTrail.add(centreTrail.end ?? scenery.box.map((side) => side / 2), total)
}

/** @param {number} seconds */
function advance(seconds) {
  let left = seconds * settings.speed * reels[0].rate
  while (left > 0) {
    if (moment >= reels[0].count - 1) {
      if (reels.length === 1) return
      reels.shift()
      moment = 0
    }
    const next = Math.floor(moment) + 1, taken = Math.min(left, next - moment)
    if (taken === next - moment) extendTrails()
    moment = taken === next - moment ? next : moment + taken
    left -= taken
    stale = true
  }
}

/** @param {number} now */
function play(now) {
  requestAnimationFrame(play)
  const seconds = Math.min((now - before) / 1000, 0.1)
  before = now
  if (!reels.length || !settings.watched) return
  if (!settings.paused) advance(seconds)
  const inHand = reels.reduce((sum, { count, rate }) => sum + (count - 1) / rate, -moment / reels[0].rate)
  if (tagging && !asked && inHand <= AHEAD * settings.speed) {
    asked = true
    tell({ kind: "hungry" })
  }
  const reel = reels[0], present = frame(), index = tagging ? reel.shown.indexOf(tagged) : -1
  if (stale) {
    const part = moment - present.index, eased = scenery.hopping ? part * part * (3 - 2 * part) : part
    painter.paint(present, eased, index, trail, settings.centre && scenery.centre ? centreTrail : null)
    ;[stale, painted] = [false, painted + 1]
  }
  if (now < reported + 200) return
  reported = now
  const { hops, backHops } = trail
  const facts = { painted, tagged, hops, backHops, reel: reel.number, particles: reel.shown.length, spot: `${painter.spot(index)}` }
  tell({ kind: "playing", facts })
}
requestAnimationFrame(play)
