// The film's canvas and controls. A worker plays it, so that no plot's redrawing makes it stutter.
const SPEEDS = { "still": 0, "¼×": 0.25, "½×": 0.5, "1×": 1, "2×": 2, "4×": 4 }
const CONTROLS = `<div class="chips">
  <select aria-label="Film speed">${Object.keys(SPEEDS).map((name) => `<option>${name}</option>`).join("")}</select>
  <button name="tag">Tag another</button>
  <button name="centre" aria-pressed="false" title="Show the path of the centre of mass">Centre</button>
  <button name="fill" aria-pressed="false" title="Fill the stage">Enlarge</button>
</div>`
const TURNS = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }

export class Film {
  constructor(element, wish, withControls) {
    element.innerHTML = `<div><canvas role="img" aria-label="The particles"></canvas></div>${withControls ? CONTROLS : ""}`
    Object.assign(this, { element, wish, canvas: element.querySelector("canvas"), listening: new AbortController() })
    this.worker = new Worker(new URL("projector.js", import.meta.url), { type: "module" })
    const surface = this.canvas.transferControlToOffscreen()
    this.worker.postMessage({ surface, tagging: withControls }, [surface])
    this.worker.onmessage = ({ data }) => {
      if (data.hungry) this.ask(true)
      else Object.assign(this.canvas.dataset, data)  // what is playing, for whoever wants to know
    }
    this.sizer = new ResizeObserver(([{ contentRect: { width, height } }]) => {
      this.tell({ size: [width, height, devicePixelRatio] })
    })
    this.sizer.observe(this.canvas.parentNode)
    this.watcher = new IntersectionObserver((sightings) => {
      this.inView = sightings.at(-1).isIntersecting
      this.seen()
    })
    this.watcher.observe(element)
    document.addEventListener("visibilitychange", () => this.seen(), { signal: this.listening.signal })
    if (withControls) this.listen()
  }

  tell(message) { this.worker.postMessage(message) }

  seen() {
    this.watched = this.inView && !document.hidden
    this.tell({ watched: this.watched })
    this.ask(this.hungry)
  }

  ask(hungry) {
    this.hungry = hungry && !this.watched
    if (hungry && this.watched) this.wish("more")
  }

  update({ scenery, footage, paused, take }) {
    // The last film stays, dimmed, until the next one has a picture.
    if (scenery !== undefined) this.canvas.classList.toggle("blank", !scenery)
    if (scenery) {
      const { centre, box } = JSON.parse(scenery)
      this.element.querySelector("[name=centre]")?.toggleAttribute("hidden", !centre)
      this.canvas.toggleAttribute("data-turns", box.length == 3)
      this.canvas.tabIndex = box.length == 3 ? 0 : -1
    }
    this.tell({ scenery, footage, paused, take })
  }

  listen() {
    const { canvas, element } = this
    const [speed, [tag, centre, fill]] = [element.querySelector("select"), element.querySelectorAll("button")]
    const flip = (button) => (button.ariaPressed = `${button.ariaPressed != "true"}`) == "true"
    speed.value = matchMedia("(prefers-reduced-motion: reduce)").matches ? "still" : "1×"
    speed.onchange = () => this.tell({ speed: SPEEDS[speed.value] })
    speed.onchange()
    tag.onclick = () => this.tell({ tag: "any" })
    centre.onclick = () => this.tell({ centre: flip(centre) })
    fill.onclick = () => flip(fill)  // the stylesheet does the rest
    document.addEventListener("keydown", ({ key }) => {
      if (key == "Escape") fill.ariaPressed = "false"
    }, { signal: this.listening.signal })

    let last, travelled = 0
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId)
      ;[last, travelled] = [event, 0]
    }
    canvas.onpointermove = (event) => {
      if (!canvas.hasPointerCapture(event.pointerId)) return
      const turn = [event.clientX - last.clientX, event.clientY - last.clientY]
      ;[last, travelled] = [event, travelled + Math.hypot(...turn)]
      this.tell({ turn })
    }
    canvas.onclick = ({ offsetX, offsetY }) => travelled < 5 && this.tell({ tag: [offsetX, offsetY] })
    canvas.onkeydown = (event) => {
      if (!TURNS[event.key]) return
      event.preventDefault()
      this.tell({ turn: TURNS[event.key] })
    }
  }

  dispose() {
    this.listening.abort()
    this.sizer.disconnect()
    this.watcher.disconnect()
    this.worker.terminate()
  }
}
