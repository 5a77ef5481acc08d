// The film's canvas and controls. A worker plays it, so that no plot's redrawing makes it stutter.
import { showFailure } from "./failure.js"
import { required } from "./required.js"
/** @import { FilmFields, FilmSettings, FromProjector, ToProjector } from "./messages.js" */

const TOO_OLD = `<div><p class="notice">The film needs a newer browser.</p></div>`
/** @type {Record<string, number>} */
const SPEEDS = { "still": 0, "¼×": 0.25, "½×": 0.5, "1×": 1, "2×": 2, "4×": 4 }
const CONTROLS = `<div class="chips">
  <select aria-label="Film speed">${Object.keys(SPEEDS).map((name) => `<option>${name}</option>`).join("")}</select>
  <button name="tag">Tag another</button>
  <button name="centre" aria-pressed="false" title="Show the path of the centre of mass">Centre</button>
  <button name="fill" aria-pressed="false" title="Fill the stage">Enlarge</button>
</div>`
/** @type {Record<string, [number, number]>} */
const TURNS = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }

/**
 * The film's player. A browser that cannot play it gets a notice, and a player that does nothing.
 * @param {HTMLElement} element @param {(text: string) => void} wish @param {boolean} withControls
 */
export function startFilm(element, wish, withControls) {
  const worker = startProjector()
  if (worker) return new Film(element, worker, wish, withControls)
  element.innerHTML = TOO_OLD
  return { update() {}, dispose() {} }
}

function startProjector() {
  if (!window.Worker || !window.OffscreenCanvas || !HTMLCanvasElement.prototype.transferControlToOffscreen) return null
  let modules = false  // a browser without module workers never reads the option
  const worker = new Worker(new URL("projector.js", import.meta.url), {
    /** @returns {WorkerType} */
    get type() {
      modules = true
      return "module"
    },
  })
  if (modules) return worker
  worker.terminate()
  return null
}

class Film {
  listening = new AbortController()
  inView = false
  watched = false
  hungry = false

  /** @param {HTMLElement} element @param {Worker} worker @param {(text: string) => void} wish @param {boolean} withControls */
  constructor(element, worker, wish, withControls) {
    element.innerHTML = `<div><canvas role="img" aria-label="The particles"></canvas></div>${withControls ? CONTROLS : ""}`
    this.element = element
    this.worker = worker
    this.wish = wish
    this.canvas = required(element.querySelector("canvas"))
    const surface = this.canvas.transferControlToOffscreen()
    this.tell({ kind: "surface", surface, tagging: withControls }, [surface])
    worker.onmessage = ({ data }) => this.hear(data)
    worker.onerror = (event) => {
      event.preventDefault()
      showFailure(element, event.message ?? "the film's script did not load")
    }
    this.sizer = new ResizeObserver(([{ contentRect: { width, height } }]) => {
      this.tell({ kind: "size", width, height, density: devicePixelRatio })
    })
    this.sizer.observe(required(this.canvas.parentElement))
    this.watcher = new IntersectionObserver((sightings) => {
      this.inView = required(sightings.at(-1)).isIntersecting
      this.seen()
    })
    this.watcher.observe(element)
    document.addEventListener("visibilitychange", () => this.seen(), { signal: this.listening.signal })
    if (withControls) this.listen()
  }

  /** @param {ToProjector} message @param {Transferable[]} transfer */
  tell(message, transfer = []) { this.worker.postMessage(message, transfer) }

  /** @param {Partial<FilmSettings>} settings */
  set(settings) { this.tell({ kind: "settings", settings }) }

  /** @param {FromProjector} message */
  hear(message) {
    switch (message.kind) {
      case "hungry": return this.ask(true)
      case "playing": return Object.assign(this.canvas.dataset, message.facts)  // for whoever wants to know
    }
  }

  seen() {
    this.watched = this.inView && !document.hidden
    this.set({ watched: this.watched })
    this.ask(this.hungry)
  }

  /** @param {boolean} hungry */
  ask(hungry) {
    this.hungry = hungry && !this.watched
    if (hungry && this.watched) this.wish("more")
  }

  /** @param {FilmFields} fields */
  update({ scenery, footage, paused, take }) {
    // The last film stays, dimmed, until the next one has a picture.
    if (scenery !== undefined) this.canvas.classList.toggle("blank", !scenery)
    if (take !== undefined) this.tell({ kind: "clear" })
    if (scenery) {
      this.element.querySelector(".failure")?.remove()
      const { centre, box } = JSON.parse(scenery)
      this.element.querySelector("[name=centre]")?.toggleAttribute("hidden", !centre)
      this.canvas.toggleAttribute("data-turns", box.length === 3)
      this.canvas.tabIndex = box.length === 3 ? 0 : -1
      this.tell({ kind: "scenery", text: scenery })
    }
    if (footage) this.tell({ kind: "footage", text: footage })
    if (paused !== undefined) this.set({ paused })
  }

  listen() {
    const { canvas, element } = this
    const speed = required(element.querySelector("select")), [tag, centre, fill] = element.querySelectorAll("button")
    /** @param {HTMLElement} button */
    const flip = (button) => {
      button.ariaPressed = `${button.ariaPressed !== "true"}`
      return button.ariaPressed === "true"
    }
    const setSpeed = () => this.set({ speed: SPEEDS[speed.value] })
    /** @param {[number, number]} pixels */
    const turn = ([across, down]) => this.tell({ kind: "turn", across, down })
    speed.value = matchMedia("(prefers-reduced-motion: reduce)").matches ? "still" : "1×"
    speed.onchange = setSpeed
    setSpeed()
    tag.onclick = () => this.tell({ kind: "tag", spot: "any" })
    centre.onclick = () => this.set({ centre: flip(centre) })
    fill.onclick = () => flip(fill)  // the stylesheet does the rest
    document.addEventListener("keydown", ({ key }) => {
      if (key === "Escape") fill.ariaPressed = "false"
    }, { signal: this.listening.signal })

    let last = { clientX: 0, clientY: 0 }, travelled = 0
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId)
      ;[last, travelled] = [event, 0]
    }
    canvas.onpointermove = (event) => {
      if (!canvas.hasPointerCapture(event.pointerId)) return
      const across = event.clientX - last.clientX, down = event.clientY - last.clientY
      ;[last, travelled] = [event, travelled + Math.hypot(across, down)]
      turn([across, down])
    }
    canvas.onclick = ({ offsetX, offsetY }) => travelled < 5 && this.tell({ kind: "tag", spot: [offsetX, offsetY] })
    canvas.onkeydown = (event) => {
      if (!TURNS[event.key]) return
      event.preventDefault()
      turn(TURNS[event.key])
    }
  }

  dispose() {
    this.listening.abort()
    this.sizer.disconnect()
    this.watcher.disconnect()
    this.worker.terminate()
  }
}
