// Paths in a periodic box.
/** @import { Scenery } from "./messages.js" */

/**
 * @typedef {Float32Array | number[]} Point
 * @typedef {{ start: Point, stop: Point, step: Float32Array, back: boolean }} Stroke
 */

const LONGEST = { hopping: 40, gliding: 240 }  // steps

/**
 * The shortest ways between two flat lists of points.
 * @param {Float32Array} from @param {Float32Array} to @param {Scenery} scenery
 */
export function nearestImage(from, to, { box, shear }) {
  const axes = box.length, steps = to.map((value, at) => value - from[at])
  for (let at = 0; at < steps.length; at += axes) {
    for (let axis = axes - 1; axis >= 0; axis--) {
      const turns = Math.round(steps[at + axis] / box[axis])
      steps[at + axis] -= turns * box[axis]
      if (axis === 1) steps[at] -= turns * shear
    }
  }
  return steps
}

/** Separate strokes, so that none streaks across the box. */
export class Trail {
  /** @type {Stroke[]} */ strokes = []
  /** @type {Point | null} */ end = null
  hops = 0
  backHops = 0

  /** @param {Scenery} scenery */
  constructor(scenery) {
    this.scenery = scenery
  }

  /** @param {Point} start @param {Float32Array} step */
  add(start, step) {
    const { hopping, hop, beads, box } = this.scenery, last = this.strokes.at(-1)
    const stop = start.map((value, axis) => value + step[axis])
    this.end = stop.map((value, axis) => (value + box[axis]) % box[axis])
    if (hopping && Math.hypot(...step) < 0.1 * hop) return
    const undoes = last && Math.hypot(...step.map((value, axis) => value + last.step[axis])) < 0.1
    const back = hopping && beads === 1 && !!undoes
    this.hops += 1
    this.backHops += Number(back)
    this.strokes.push({ start, stop, step, back })
    if (this.strokes.length > LONGEST[hopping ? "hopping" : "gliding"]) this.strokes.shift()
  }
}
