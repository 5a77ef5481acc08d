// A figure of app/plots/charts.py as a BokehJS plot. It is built when it first comes into view.
import { showFailure } from "./failure.js"
import { unpacked } from "./packing.js"
import { required } from "./required.js"
import { logTicks, shortNumber } from "./ticks.js"
/** @import { Axis, ChartFields, Figure, FitWindow, Layer } from "./messages.js" */

/** @type {Record<string, string>} */
const MARKERS = { "●": "circle", "○": "circle", "▼": "inverted_triangle", "■": "square", "×": "x" }
/** @type {Record<string, number[]>} */
const DASHES = { solid: [], dashed: [6, 6], dotted: [2, 4] }
const PATIENCE = 250  // ms
const REST = 30  // ms
/** @type {Set<Chart>} */
const waiting = new Set()
let drawing = false

// One plot at a time, each with its newest data, so that the page answers in between.
async function drawInTurns() {
  drawing = true
  while (waiting.size) {
    const chart = [...waiting].find((each) => each.stale) ?? [...waiting][0]
    const hurried = chart.stale
    waiting.delete(chart)
    await chart.drawNow().catch((error) => showFailure(chart.element, error))
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve, hurried ? 0 : REST)))
  }
  drawing = false
}

export class Chart {
  /** @type {ChartFields} */ fields = {}
  /** @type {Map<string, BokehObject>} */ sources = new Map()
  /** @type {BokehObject[]} */ axes = []
  /** @type {BokehObject[]} */ grids = []
  /** @type {BokehObject[]} */ hovers = []
  /** @type {(number | null)[]} */ powers = []  // of ten, that each axis's ticks share
  /** @type {BokehObject} */ plot
  /** @type {BokehObject} */ view
  /** @type {BokehObject} */ box
  /** @type {Promise<void> | undefined} */ building
  /** @type {number | undefined} */ wait
  inView = false
  held = false
  stale = false

  /** @param {HTMLElement} element @param {(text: string) => void} say @param {{ settled: boolean }} session */
  constructor(element, say, session) {
    this.element = element
    this.say = say
    this.session = session
    element.role = "figure"
    this.watcher = new IntersectionObserver((sightings) => {
      this.inView = required(sightings.at(-1)).isIntersecting
      this.draw()
    }, { rootMargin: "200px" })
    this.watcher.observe(element)
    // The stylesheet gives the colour and the type a transition, so that we hear of a new theme.
    element.addEventListener("transitionend", () => this.plot && this.restyle())
    element.addEventListener("pointerdown", () => { this.held = true })
    element.addEventListener("pointerup", () => { this.held = false })
  }

  /** @param {ChartFields} fields */
  update(fields) {
    Object.assign(this.fields, fields)
    clearTimeout(this.wait)
    // Drawing the wait for a new run would delay its first curve. The old one is dimmed meanwhile.
    const waits = "showing" in fields && !!this.view
    this.stale ||= "showing" in fields
    if (!waits) return this.draw()
    waiting.delete(this)
    this.element.classList.add("dimmed")
    this.wait = setTimeout(() => this.draw(), PATIENCE)
  }

  dispose() {
    this.watcher.disconnect()
    waiting.delete(this)
    clearTimeout(this.wait)
    this.building?.then(() => {
      Bokeh.documents.splice(Bokeh.documents.indexOf(this.plot.document), 1)
      this.view.remove()
    })
  }

  draw() {
    if (!this.inView || !this.fields.chart) return
    waiting.add(this)
    if (!drawing) drawInTurns()
  }

  async drawNow() {
    const figure = JSON.parse(required(this.fields.chart))
    if (this.view) this.fill(figure)
    else {
      this.building = this.build(figure)
      await this.building
    }
    this.element.classList.remove("dimmed")
    this.element.querySelector(".failure")?.remove()
  }

  /** @param {Figure} figure */
  async build(figure) {
    const range = () => new Bokeh.Range1d({ start: 1, end: 10 })
    const plot = Bokeh.Plotting.figure({
      x_axis_type: figure.x.log ? "log" : "linear",
      y_axis_type: figure.y.log ? "log" : "linear",
      x_range: range(),
      y_range: range(),
      tools: "pan,box_zoom,reset",
      sizing_mode: "stretch_both",
      toolbar_inner: true,
      min_border_right: 14,
      min_border_top: 6,
      outline_line_color: null,
      background_fill_color: null,
      border_fill_color: null,
    })
    this.plot = plot
    const styles = { background: "var(--paper)" }
    plot.toolbar.setv({ logo: null, autohide: true, active_drag: null, styles })
    const across = figure.x.label.split(" (")[0] || "x"
    const short = new Bokeh.CustomJSHover({ args: { shortNumber }, code: "return shortNumber(value, Number(format))" })
    const formatters = { "@x": short, "@y": short, "@error": short }
    this.hovers = ["@y{4}", "@y{4} ± @error{2}"].map((value) => new Bokeh.HoverTool({
      renderers: [], tooltips: `${across} = @x{4}<br>$name: ${value}`, formatters, visible: false,
    }))
    plot.add_tools(...this.hovers)
    this.axes = [plot.below[0], plot.left[0]]
    this.grids = plot.center.filter((/** @type {BokehObject} */ each) => each instanceof Bokeh.Grid)
    ;[figure.x, figure.y].forEach(({ log }, at) => {
      const axis = this.axes[at]
      axis.setv({ axis_label_standoff: 3, major_label_standoff: 3, major_tick_out: 2, major_tick_in: 0, minor_tick_out: 0 })
      if (log) axis.ticker = new Bokeh.CustomJSTicker({ args: { logTicks }, major_code: "return logTicks(cb_data)" })
      this.grids.find((grid) => grid.dimension === at).ticker = axis.ticker
    })
    // Bokeh fails if an annotation is added to a shown plot while it makes the views of new layers.
    this.box = new Bokeh.BoxAnnotation({ name: "fit_window", resizable: "x", movable: "x", visible: false })
    this.box.change.connect(() => this.held && this.box.visible && this.say(`window ${this.box.left} ${this.box.right}`))
    plot.add_layout(this.box)
    this.restyle()
    this.fill(figure)
    this.view = await Bokeh.Plotting.show(plot, this.element)
  }

  restyle() {
    const { color, fontSize } = getComputedStyle(this.element)
    const size = parseFloat(fontSize)
    for (const axis of this.axes) {
      axis.setv({
        axis_label_text_font_size: `${size}px`,
        axis_label_text_font_style: "normal",
        major_label_text_font_size: `${Math.max(0.925 * size, 12)}px`,
        axis_label_text_color: color,
        major_label_text_color: color,
        axis_line_color: color,
        major_tick_line_color: color,
        axis_line_alpha: 0.5,
      })
    }
    for (const grid of this.grids) grid.setv({ grid_line_color: color, grid_line_alpha: 0.1 })
  }

  /** @param {Figure} figure */
  fill({ title, x, y, layers }) {
    const first = this.sources.size === 0
    for (const [name, source] of this.sources) {
      if (source.get_length() && !layers.some((layer) => layer.name === name)) source.clear()
    }
    for (const layer of layers) {
      /** @type {new (buffer: ArrayBuffer) => ArrayLike<number>} */
      const Kind = layer.double ? Float64Array : Float32Array
      const data = Object.fromEntries(Object.entries(layer.columns).map(([name, text]) => [name, unpacked(text, Kind)]))
      if (this.sources.has(layer.name)) this.sources.get(layer.name).data = data
      else this.add(layer, data, first ? "glyph" : "underlay")
    }
    this.element.ariaLabel = title
    // Axes without data mean nothing. They fade late, so that a quick change does not blink.
    this.element.classList.toggle("blank", !(x.ends && y.ends))
    if (x.ends && y.ends) for (const [at, axis] of [x, y].entries()) this.frame(at, axis)
    this.showWindow(this.fields.window)
    if (x.ends) this.stale = false
  }

  /**
   * A viewer's own zoom stays until the next run.
   * @param {number} at @param {Axis} axis
   */
  frame(at, { label, ends, power }) {
    const [start, end] = required(ends)
    const range = at ? this.plot.y_range : this.plot.x_range
    const zoomed = !this.stale && (range.start !== range.reset_start || range.end !== range.reset_end)
    range.setv({ reset_start: start, reset_end: end, ...(zoomed ? {} : { start, end }) })
    this.axes[at].axis_label = label
    if (power === this.powers[at]) return
    this.powers[at] = power
    this.axes[at].formatter = power === null
      ? new Bokeh.LogTickFormatter({})
      : new Bokeh.CustomJSTickFormatter({ args: { shortNumber, power }, code: "return shortNumber(tick / 10 ** power)" })
  }

  /** @param {Layer} layer @param {object} data @param {string} level */
  add({ name, colour, line, marker, spread, hover, width, size }, data, level) {
    const source = new Bokeh.ColumnDataSource({ name, data })
    const [plot, look] = [this.plot, { source, level, color: colour }]
    const [x, y, low, high] = ["x", "y", "low", "high"].map((field) => ({ field }))
    const hollow = marker === "○" ? { fill_color: null } : {}
    this.sources.set(name, source)
    if (spread === "band") plot.varea({ x, y1: low, y2: high, alpha: line ? 0.25 : 0.15, ...look })
    if (spread === "bars") plot.segment({ x0: x, y0: low, x1: x, y1: high, line_width: 2, ...look })
    if (line) plot.line({ x, y, line_width: width, line_dash: DASHES[line], ...look })
    if (marker) plot.scatter({ x, y, size, marker: MARKERS[marker], alpha: { field: "opacity" }, ...look, ...hollow })
    // Nothing is ever selected, and each of these costs time.
    for (const each of plot.renderers) each.setv({ selection_glyph: null, nonselection_glyph: null, muted_glyph: null })
    if (!hover) return
    const [renderer, tool] = [plot.renderers.at(-1), this.hovers[spread || marker ? 1 : 0]]
    renderer.name = `${hover} `  // the space keeps it apart from the source's name
    tool.renderers = [...tool.renderers, renderer]
  }

  /** @param {FitWindow | null | undefined} wanted */
  showWindow(wanted) {
    if (!wanted) return this.box.setv({ visible: false })
    if (this.held || !this.session.settled) return
    const { ends: [left, right], colour, faint, editable } = wanted
    const look = { fill_color: colour, line_color: colour, fill_alpha: faint ? 0.02 : 0.08, line_alpha: faint ? 0.15 : 0.4 }
    this.box.setv({ left, right, editable, visible: true, ...look })
  }
}
