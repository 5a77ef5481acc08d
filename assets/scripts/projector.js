// The worker that plays reels at the screen's rate. It knows time; painter.js knows space.
import { unpacked } from "./packing.js"
import { Painter } from "./painter.js"
import { Trail, nearestImage } from "./trail.js"

const AHEAD = 1.6  // seconds of film to have in hand
const settings = { speed: 1, paused: false, watched: false, centre: false }
let painter, scenery, tagging, trail, centreTrail
let reels = [], moment = 0, tagged = 0, asked = false, stale = true, painted = 0, before = 0, reported = 0

onmessage = ({ data }) => {
  if (data.surface) [painter, tagging] = [new Painter(data.surface), data.tagging]
  for (const name in settings) settings[name] = data[name] ?? settings[name]
  if (data.size) painter.resize(...data.size)
  if (data.turn) painter.turn(...data.turn)
  if (data.take) reels = []
  if (data.scenery) painter.set(scenery = JSON.parse(data.scenery))
  if (data.footage) load(JSON.parse(data.footage))
  if (data.tag && reels.length) retag(data.tag)
  stale = true
}

function load({ number, rate, count, shown, frames, lines }) {
  const fractions = unpacked(frames, Uint16Array), axes = scenery.box.length, size = fractions.length / count
  const places = Float32Array.from(fractions, (value, at) => value / 65535 * scenery.box[at % axes])
  const reel = { number, rate, count, size, places, shown: unpacked(shown, Uint32Array), lines: unpacked(lines) }
  const last = reels.at(-1)
  asked = false
  if (last?.count > 1 && last.number + 1 == number) return reels.push(reel)
  ;[reels, moment] = [[reel], 0]
  if (!reel.shown.includes(tagged)) tagged = reel.shown[0]
  ;[trail, centreTrail] = [new Trail(scenery), new Trail({ ...scenery, hopping: false })]
}

function retag(where) {
  const { shown } = reels[0]
  const index = where == "any" ? Math.floor(Math.random() * shown.length) : painter.nearest(...where)
  ;[tagged, trail] = [shown[index], new Trail(scenery)]
}

/** The frame before `moment`, and each particle's way to the next. */
function frame() {
  const reel = reels[0], index = Math.max(Math.min(Math.floor(moment), reel.count - 2), 0)
  if (reel.index !== index) {
    const from = reel.places.subarray(index * reel.size, (index + 1) * reel.size)
    const to = reel.count > 1 ? reel.places.subarray((index + 1) * reel.size, (index + 2) * reel.size) : from
    Object.assign(reel, { index, from, to, steps: nearestImage(from, to, scenery) })
  }
  return reel
}

function extendTrails() {
  const { from, steps, shown } = frame(), axes = scenery.box.length, at = shown.indexOf(tagged) * axes
  if (at >= 0) trail.add(from.slice(at, at + axes), steps.slice(at, at + axes))
  const total = new Float32Array(axes), scale = Math.sqrt(shown.length * scenery.beads)
  steps.forEach((step, entry) => { total[entry % axes] += step / scale })
  centreTrail.add(centreTrail.end ?? scenery.box.map((side) => side / 2), total)
}

function advance(seconds) {
  let left = seconds * settings.speed * reels[0].rate
  while (left > 0) {
    if (moment >= reels[0].count - 1) {
      if (reels.length == 1) return
      reels.shift()
      moment = 0
    }
    const next = Math.floor(moment) + 1, taken = Math.min(left, next - moment)
    if (taken == next - moment) extendTrails()
    moment = taken == next - moment ? next : moment + taken
    left -= taken
    stale = true
  }
}

function play(now) {
  requestAnimationFrame(play)
  const seconds = Math.min((now - before) / 1000, 0.1)
  before = now
  if (!reels.length || !settings.watched) return
  if (!settings.paused) advance(seconds)
  const inHand = reels.reduce((sum, { count, rate }) => sum + (count - 1) / rate, -moment / reels[0].rate)
  if (tagging && !asked && inHand <= AHEAD * settings.speed) postMessage({ hungry: asked = true })
  const reel = frame(), index = tagging ? reel.shown.indexOf(tagged) : -1
  if (stale) {
    const part = moment - reel.index, eased = scenery.hopping ? part * part * (3 - 2 * part) : part
    painter.paint(reel, eased, index, trail, settings.centre && scenery.centre ? centreTrail : null)
    ;[stale, painted] = [false, painted + 1]
  }
  if (now < reported + 200) return
  reported = now
  const { hops, backHops } = trail
  postMessage({ painted, tagged, hops, backHops, reel: reel.number, particles: reel.shown.length, spot: `${painter.spot(index)}` })
}
requestAnimationFrame(play)
