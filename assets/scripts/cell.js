// Draws a lattice's cell from app/plots/cell.py, and turns one of three dimensions.
import { unpacked } from "./packing.js"
import { required } from "./required.js"
/** @import { CellFields, CellScene } from "./messages.js" */

const SLABS = 24  // of depth. They are painted from the back, with one stroke for each colour
const EYE = 6  // its distance, in radii of the scene
const MARGIN = 10  // px
const KEY_TURN = Math.PI / 24
/** @type {Record<string, number>} On a chain, straight lines would hide one another. */
const ARCHES = { hops: 0.7, pairs: -0.7 }
const ORDER = ["edges", "pairs", "hops", "sites"]
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }

export class CellView {
  /** @type {{ kind: string, colour: string, points: Float32Array }[]} */ shapes = []
  dimensions = 0
  azimuth = 0.36
  elevation = 0.27
  frame = 0

  /** @param {HTMLElement} element */
  constructor(element) {
    this.canvas = element.appendChild(document.createElement("canvas"))
    const { canvas } = this
    canvas.role = "img"
    canvas.ariaLabel = "The cell"
    canvas.onpointerdown = ({ pointerId }) => {
      if (this.dimensions === 3) canvas.setPointerCapture(pointerId)
    }
    let x = 0, y = 0
    for (const type of /** @type {const} */ (["pointerdown", "pointermove"])) {
      canvas.addEventListener(type, ({ clientX, clientY, pointerId }) => {
        if (type === "pointermove" && canvas.hasPointerCapture(pointerId)) this.turn((clientX - x) / 100, (clientY - y) / 100)
        x = clientX
        y = clientY
      })
    }
    canvas.onkeydown = (event) => {
      const arrow = ARROWS[event.key]
      if (!arrow || this.dimensions < 3 || event.altKey || event.metaKey) return
      event.preventDefault()
      this.turn(arrow[0] * KEY_TURN, arrow[1] * KEY_TURN)
    }
    this.sizes = new ResizeObserver(() => this.redraw())
    this.sizes.observe(canvas)
  }

  /** @param {CellFields} fields */
  update({ scene }) {
    if (scene === undefined) return
    /** @type {CellScene} */
    const { dimensions, shapes } = scene ? JSON.parse(scene) : { dimensions: 0, shapes: [] }
    this.dimensions = dimensions
    this.shapes = shapes.map((each) => ({ ...each, points: unpacked(each.points, Float32Array) }))
      .sort((one, other) => ORDER.indexOf(one.kind) - ORDER.indexOf(other.kind))
    const turns = dimensions === 3
    this.canvas.ariaLabel = turns ? "The cell. The arrow keys turn it" : "The cell"
    this.canvas.title = turns ? "Drag to turn" : ""
    if (turns) this.canvas.tabIndex = 0
    else this.canvas.removeAttribute("tabindex")
    this.redraw()
  }

  /** @param {number} across @param {number} down in radians */
  turn(across, down) {
    this.azimuth += across
    this.elevation = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.elevation + down))
    this.redraw()
  }

  redraw() {
    cancelAnimationFrame(this.frame)
    this.frame = requestAnimationFrame(() => this.draw())
  }

  /** To the right, upwards and towards the eye, with z upright. @param {Float32Array} points */
  seen(points) {
    if (this.dimensions < 3) return points
    const [cos, sin] = [Math.cos(this.azimuth), Math.sin(this.azimuth)]
    const [level, tilt] = [Math.cos(this.elevation), Math.sin(this.elevation)]
    const seen = new Float32Array(points.length)
    for (let at = 0; at < points.length; at += 3) {
      const x = points[at], y = points[at + 1], z = points[at + 2]
      const away = x * sin + y * cos, near = z * tilt - away * level, growth = EYE / (EYE - near)
      seen[at] = (x * cos - y * sin) * growth
      seen[at + 1] = (z * level + away * tilt) * growth
      seen[at + 2] = near
    }
    return seen
  }

  /** Pixels for a unit of the scene. It stays the same while a cell turns. @param {number[]} room */
  scale(room) {
    const reach = [0, 1].map((axis) => this.dimensions === 3 ? 0.97 : Math.max(...this.shapes.map(({ points }) =>
      points.reduce((most, each, at) => at % 3 === axis ? Math.max(most, Math.abs(each)) : most, 0))))
    return Math.min(...room.map((side, axis) => Math.max(side / 2 - MARGIN, 1) / reach[axis]))
  }

  draw() {
    const { canvas, dimensions } = this, { clientWidth: width, clientHeight: height } = canvas
    canvas.width = width * devicePixelRatio
    canvas.height = height * devicePixelRatio
    const pen = required(canvas.getContext("2d")), scale = this.scale([width, height])
    pen.setTransform(devicePixelRatio, 0, 0, -devicePixelRatio, canvas.width / 2, canvas.height / 2)
    pen.lineCap = "round"
    const sites = this.shapes.reduce((sum, { kind, points }) => sum + (kind === "sites" ? points.length / 3 : 0), 0)
    const radius = Math.max(1.5, Math.min(7, 0.33 * scale / sites ** (dimensions === 1 ? 1 : 0.5)))
    const sliced = this.shapes.map(({ kind, points }) => slabs(this.seen(points), kind === "sites" ? 1 : 2, scale, dimensions === 1 ? ARCHES[kind] : 0))
    for (let slab = 0; slab < SLABS; slab++) {
      const near = dimensions === 3 ? (slab + 0.5) / SLABS : 0.75, size = radius * (0.4 + 0.8 * near)
      this.shapes.forEach(({ kind, colour }, at) => {
        pen.globalAlpha = kind === "edges" ? 0.4 + 0.6 * near : Math.min(1, 0.18 + 2 * near ** 2)
        pen.strokeStyle = colour
        pen.lineWidth = { sites: 2 * size, hops: 0.5 * size, pairs: 0.9 * size }[kind] ?? 1
        pen.setLineDash(kind === "pairs" ? [0.5 * size, 1.8 * size] : [])
        pen.stroke(sliced[at][slab])
      })
    }
  }

  dispose() {
    cancelAnimationFrame(this.frame)
    this.sizes.disconnect()
  }
}

/**
 * A path for each slab of depth. A site is a line of almost no length, with round ends.
 * @param {Float32Array} points @param {number} ends of each shape @param {number} scale
 * @param {number} arch how far a line bends upwards, for its length
 */
function slabs(points, ends, scale, arch = 0) {
  const paths = Array.from({ length: SLABS }, () => new Path2D())
  for (let from = 0; from < points.length; from += 3 * ends) {
    const to = from + 3 * (ends - 1)
    // A line goes with its far end, so that it never covers its own sites.
    const slab = Math.floor(SLABS * (Math.min(points[from + 2], points[to + 2]) + 1) / 2)
    const path = paths[Math.max(0, Math.min(SLABS - 1, slab))]
    path.moveTo(scale * points[from], scale * points[from + 1])
    const x = scale * points[to] + 0.01, y = scale * points[to + 1], across = x - scale * points[from]
    if (arch) path.quadraticCurveTo(x - across / 2, arch * Math.abs(across), x, y)
    else path.lineTo(x, y)
  }
  return paths
}
