// Draws one moment of a film: flat, on a potential curve, or as a box seen from any side.
import { unpacked } from "./packing.js"
import { required } from "./required.js"
import { nearestImage } from "./trail.js"
/** @import { Scenery } from "./messages.js" */
/** @import { Stroke, Trail } from "./trail.js" */

/**
 * One frame of a reel, and each particle's way to the next.
 * @typedef {{ from: Float32Array, to: Float32Array, steps: Float32Array, shown: Uint32Array, lines: Float32Array }} Frame
 */

const MARGIN = 4  // pixels

export class Painter {
  /** @type {Scenery} */ scenery
  /** @type {Float32Array | null} */ ground = null
  /** @type {ImageBitmap | null} */ landscape = null
  /** @type {Map<string, ImageBitmap>} */ sprites = new Map()
  /** @type {number[][]} */ spots = []
  obstacles = new Float32Array()
  solid = false
  size = [1, 1]
  density = 1
  scale = 1
  radius = 1
  yaw = 0.45
  pitch = 0.3
  angles = [1, 0, 1, 0]

  /** @param {OffscreenCanvas} surface */
  constructor(surface) {
    this.surface = surface
    this.pen = required(surface.getContext("2d"))
  }

  /** @param {Scenery} scenery */
  set(scenery) {
    const { box, ground, obstacles, landscape } = scenery
    this.scenery = scenery
    this.solid = box.length === 3
    this.ground = ground ? unpacked(ground, Float32Array) : null
    this.obstacles = Float32Array.from(unpacked(obstacles, Uint16Array), (value, at) => value / 65535 * box[at % 2])
    this.landscape = landscape && shaded(landscape)
    this.fit()
  }

  /** @param {number} width @param {number} height @param {number} density */
  resize(width, height, density) {
    this.size = [width, height]
    this.density = density
    Object.assign(this.surface, { width: Math.max(width * density, 1), height: Math.max(height * density, 1) })
    if (this.scenery) this.fit()
  }

  /** @param {number} across @param {number} down */
  turn(across, down) {
    this.yaw += across / 100
    this.pitch = Math.max(-1.5, Math.min(1.5, this.pitch + down / 100))
  }

  fit() {
    const { window, radius } = this.scenery, room = this.solid ? 1.55 : 1
    this.scale = Math.max(Math.min(...this.size.map((side, axis) => (side - 2 * MARGIN) / (window[axis] * room))), 1e-3)
    this.radius = Math.max(radius * this.scale * (this.solid ? 0.62 : 1), 0.6)
    this.sprites = new Map()
  }

  /**
   * On the screen: across, down, and how near from 0 to 1.
   * @param {number} x @param {number} y
   */
  project(x, y, z = 0) {
    const { window, box, radius } = this.scenery, [width, height] = this.size
    if (this.ground) {
      const at = Math.max(0, Math.min(x / box[0], 0.99999)) * (this.ground.length - 1), low = Math.floor(at)
      y = this.ground[low] + (at - low) * (this.ground[low + 1] - this.ground[low]) + radius
    }
    let across = x - window[0] / 2, up = y - window[1] / 2, near = 1
    if (this.solid) {
      const [cosYaw, sinYaw, cosPitch, sinPitch] = this.angles, out = z - window[2] / 2
      const forward = out * cosYaw - across * sinYaw
      across = across * cosYaw + out * sinYaw
      near = 0.5 + (up * sinPitch + forward * cosPitch) / (1.75 * window[0])
      up = up * cosPitch - forward * sinPitch
    }
    return [width / 2 + this.scale * across, height / 2 - this.scale * up, near]
  }

  /** @param {ArrayLike<number>} points @param {number} at */
  projected(points, at = 0) { return this.project(points[at], points[at + 1], points[at + 2]) }

  /** @param {number} index */
  spot(index) { return this.spots[index]?.slice(0, 2).map(Math.round) }

  /** @param {number} across @param {number} down */
  nearest(across, down) {
    const distances = this.spots.map(([x, y, near]) => Math.hypot(x - across, y - down) - near * this.radius)
    return distances.indexOf(Math.min(...distances))
  }

  /**
   * The particles are the share `part` of their way through the reel's present steps.
   * @param {Frame} frame @param {number} part @param {number} tagged @param {Trail} trail @param {Trail | null} centre
   */
  paint({ from, to, steps, shown, lines }, part, tagged, trail, centre) {
    const { pen, scenery: { box, beads, colours, species } } = this, axes = box.length
    this.angles = [Math.cos(this.yaw), Math.sin(this.yaw), Math.cos(this.pitch), Math.sin(this.pitch)]
    // In place of pen.reset(), which Safari lacks before 17.2.
    pen.restore()
    pen.save()
    pen.clearRect(0, 0, this.surface.width, this.surface.height)
    pen.scale(this.density, this.density)
    pen.lineCap = "round"
    this.paintBox(lines)

    const places = from.map((value, at) => value + part * steps[at])
    const colourOf = (/** @type {number} */ index) => colours.species[species.findIndex((end) => shown[index] < end)] ?? colours.species[0]
    const molecule = tagged < 0 ? -1 : Math.floor(tagged / beads)
    const isTagged = (/** @type {number} */ index) => Math.floor(index / beads) === molecule
    this.spots = Array.from(shown, (_, index) => this.projected(places, index * axes))
    const crowd = tagged < 0 ? 0.75 : 0.62  // paler, for the tagged one to stand out
    if (beads > 1) this.paintBonds(places, isTagged)
    const order = [...this.spots.keys()].filter((index) => !isTagged(index))
    if (this.solid) order.sort((a, b) => this.spots[a][2] - this.spots[b][2])
    for (const index of order) {
      this.disc(this.spots[index], colourOf(index), this.solid ? 0.12 + 0.75 * this.spots[index][2] ** 2 : crowd)
      // One that leaves by an edge is already coming in by the opposite one.
      const at = index * axes, wraps = Math.abs(from[at] + steps[at] - to[at]) + Math.abs(from[at + 1] + steps[at + 1] - to[at + 1]) > 1e-3 * box[0]
      if (wraps && !this.solid) this.disc(this.project(to[at] - (1 - part) * steps[at], to[at + 1] - (1 - part) * steps[at + 1]), colourOf(index), crowd)
    }
    if (centre) this.paintTrail(centre, colours.centre)
    if (centre?.end) this.disc(this.projected(centre.end), colours.centre, 1, 1.25)
    if (tagged < 0) return
    this.paintTrail(trail, colours.tagged)
    for (let bead = 0; bead < beads; bead++) this.disc(this.spots[molecule * beads + bead], colours.tagged, 1, 1.2)
    if (beads === 1) this.paintRing(this.spots[tagged])
  }

  /**
   * It shows where the tagged particle is, however small the particles are.
   * @param {number[]} spot
   */
  paintRing([x, y]) {
    const pen = Object.assign(this.pen, { strokeStyle: this.scenery.colours.tagged, lineWidth: 2, globalAlpha: 0.9 })
    pen.beginPath()
    pen.arc(x, y, 1.2 * this.radius + 7, 0, 2 * Math.PI)
    pen.stroke()
  }

  /** @param {Float32Array} lines */
  paintBox(lines) {
    const { pen, scenery: { window, box, colours, radius } } = this
    pen.strokeStyle = pen.fillStyle = colours.fixed
    if (this.solid) {
      const corner = (/** @type {number} */ bits) => this.projected(window.map((side, axis) => side * (bits >> axis & 1)))
      const edges = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((bits) => [1, 2, 4].filter((bit) => !(bits & bit)).map((bit) => [corner(bits), corner(bits | bit)]))
      return this.stroke(edges, colours.fixed, 1, 0.7)
    }
    const [width, height] = window.map((side) => side * this.scale)
    const [left, top] = [(this.size[0] - width) / 2, (this.size[1] - height) / 2]
    pen.beginPath()
    pen.rect(left, top, width, height)
    pen.globalAlpha = 0.6
    if (!this.ground) pen.stroke()
    pen.clip()
    pen.globalAlpha = 1
    if (this.ground) return this.paintGround(this.ground, left, top + height, width)
    if (this.landscape) pen.drawImage(this.landscape, left, top + height - box[1] * this.scale, box[0] * this.scale, box[1] * this.scale)
    const half = radius * this.scale
    for (let at = 0; at < this.obstacles.length; at += 2) {
      const [x, y] = this.project(this.obstacles[at], this.obstacles[at + 1])
      pen.fillRect(x - half, y - half, 2 * half, 2 * half)
    }
    const ends = (/** @type {number} */ at) => [this.project(lines[at], lines[at + 1]), this.project(lines[at + 2], lines[at + 3])]
    this.stroke(Array.from({ length: lines.length / 4 }, (_, line) => ends(4 * line)), colours.fixed, 2, 1)
  }

  /** @param {Float32Array} ground @param {number} left @param {number} bottom @param {number} width */
  paintGround(ground, left, bottom, width) {
    const { pen } = this
    pen.beginPath()
    for (let at = 0; at < ground.length; at++) pen.lineTo(left + width * at / (ground.length - 1), bottom - ground[at] * this.scale)
    pen.lineWidth = 2
    pen.stroke()
    pen.lineTo(left + width, bottom)
    pen.lineTo(left, bottom)
    pen.globalAlpha = 0.15
    pen.fill()
  }

  /**
   * A bond across an edge becomes two stubs.
   * @param {Float32Array} places @param {(index: number) => boolean} isTagged
   */
  paintBonds(places, isTagged) {
    const { beads, box, colours } = this.scenery, axes = box.length
    /** @type {number[][][][]} */
    const [crowd, own] = [[], []]
    const bonds = nearestImage(places.subarray(0, -axes), places.subarray(axes), this.scenery)
    /** @param {number} index @param {number} bond @param {number} sign */
    const shifted = (index, bond, sign) => this.projected(box.map((_, axis) => places[index * axes + axis] + sign * bonds[bond * axes + axis]))
    for (let index = 0; index < this.spots.length - 1; index++) {
      if ((index + 1) % beads === 0) continue
      ;(isTagged(index) ? own : crowd).push([this.spots[index], shifted(index, index, 0.5)], [this.spots[index + 1], shifted(index + 1, index, -0.5)])
    }
    this.stroke(crowd, colours.fixed, Math.min(this.radius / 2, 3), this.solid ? 0.4 : 0.9)
    this.stroke(own, colours.tagged, Math.min(this.radius, 4), 1)
  }

  /** @param {Trail} trail @param {string} colour */
  paintTrail({ strokes }, colour) {
    const ends = (/** @type {Stroke} */ { start, stop }) => [this.projected(start), this.projected(stop)]
    const recent = this.ground ? strokes.slice(-24) : strokes, width = Math.max(2, Math.min(this.radius / 2.5, 4))
    this.stroke(recent.map(ends), colour, width, 0.9)
    this.stroke(recent.filter(({ back }) => back).map(ends), this.scenery.colours.back, 2.4 * width, 1)
  }

  /** @param {number[][][]} pairs @param {string} strokeStyle @param {number} lineWidth @param {number} globalAlpha */
  stroke(pairs, strokeStyle, lineWidth, globalAlpha) {
    const pen = Object.assign(this.pen, { strokeStyle, lineWidth, globalAlpha })
    pen.beginPath()
    for (const [[x, y], [toX, toY]] of pairs) {
      pen.moveTo(x, y)
      pen.lineTo(toX, toY)
    }
    pen.stroke()
  }

  /**
   * Stamping a ready disc is several times quicker than filling an arc.
   * @param {number[]} spot @param {string} colour @param {number} opacity
   */
  disc([x, y], colour, opacity, growth = 1) {
    const radius = this.radius * growth, name = colour + growth
    if (!this.sprites.has(name)) {
      const side = Math.ceil(2 * radius * this.density) + 2, sprite = new OffscreenCanvas(side, side)
      const pen = Object.assign(required(sprite.getContext("2d")), { fillStyle: colour })
      pen.arc(side / 2, side / 2, radius * this.density, 0, 2 * Math.PI)
      pen.fill()
      this.sprites.set(name, sprite.transferToImageBitmap())
    }
    const sprite = required(this.sprites.get(name)), side = sprite.width / this.density
    this.pen.globalAlpha = opacity
    this.pen.drawImage(sprite, x - side / 2, y - side / 2, side, side)
  }
}

/**
 * Grey, and the more opaque the higher. The first row is the lowest.
 * @param {{ width: number, levels: string }} landscape
 */
function shaded({ width, levels }) {
  const opacities = unpacked(levels, Uint8Array), height = opacities.length / width
  const image = new ImageData(width, height), canvas = new OffscreenCanvas(width, height)
  opacities.forEach((opacity, at) => {
    image.data.set([128, 136, 144, opacity], 4 * ((height - 1 - Math.floor(at / width)) * width + at % width))
  })
  required(canvas.getContext("2d")).putImageData(image, 0, 0)
  return canvas.transferToImageBitmap()
}
