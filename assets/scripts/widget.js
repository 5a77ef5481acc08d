// A notebook's cell, as anywidget renders it: app/hosts/notebook/widget.py is the other end.
// The page gets a frame of its own, so that its ids, styles and keys meet no others.
// This script is saved with the notebook and can import nothing. It asks the kernel for the rest.

/**
 * @typedef {{ kind: "files", view: number, html: string, files: Record<string, string> }
 *   | { kind: "update", view: number, text: string }} FromKernel
 * @typedef {(message: FromKernel) => void} Listener
 * @typedef {{ send(message: object): void, on(event: string, listener: Listener): void,
 *   off(event: string, listener: Listener): void }} Model
 */

/** @type {Record<string, string>} */
const TYPES = { css: "text/css", js: "text/javascript", svg: "image/svg+xml" }
const ADDRESS = /(?:assets-[0-9a-f]+|static)\/[\w/.-]+\.(?:css|js|svg)/g
const NEIGHBOUR = /^(import [^"]*)"\.\/([\w-]+\.js)"|(new URL\()"([\w-]+\.js)"/gm

/** The page's files, at addresses in the browser's memory. */
class Files {
  /** @type {Map<string, string>} */ urls = new Map()

  /** @param {Record<string, string>} texts */
  constructor(texts) {
    this.texts = texts
  }

  /** @param {string} address @returns {string} */
  url(address) {
    const [, folder, ending] = /^(.*\/).*\.(\w+)$/.exec(address) ?? []
    let url = this.urls.get(address)
    if (!url && address in this.texts) {
      const text = this.texts[address].replace(NEIGHBOUR, (whole, before, module, call, worker) =>
        folder.startsWith("static") ? whole : `${before ?? call}"${this.url(folder + (module ?? worker))}"`)
      url = URL.createObjectURL(new Blob([text], { type: TYPES[ending] }))
      this.urls.set(address, url)
    }
    return url ?? address
  }

  /** @param {string} markup */
  linked(markup) { return markup.replace(ADDRESS, (address) => this.url(address)) }

  release() {
    for (const url of this.urls.values()) URL.revokeObjectURL(url)
  }
}

/** @param {{ model: Model, el: HTMLElement }} widget */
function render({ model, el }) {
  const frame = Object.assign(document.createElement("iframe"), { title: "memexp", allow: "clipboard-write" })
  frame.style = "border: 0; display: block; height: clamp(480px, 80vh, 800px); width: 100%"
  const back = Object.assign(document.createElement("button"), { textContent: "This page is shown elsewhere. Show it here" })
  back.onclick = () => el.replaceChildren(frame)
  let [view, answered, files] = [Math.random(), false, new Files({})]

  /** @type {Listener} */
  const listen = (message) => {
    if (message.view !== view) {
      if (answered && message.kind === "update") el.replaceChildren(back)
    } else if (message.kind === "files") {
      files = new Files(message.files)
      frame.srcdoc = files.linked(message.html)
      el.replaceChildren(frame)
    } else {
      answered = true
      frame.dispatchEvent(new CustomEvent("update", { detail: files.linked(message.text) }))
    }
  }
  // A frame loads again whenever its cell is moved.
  frame.addEventListener("shown", () => {
    [view, answered] = [Math.random(), false]
    model.send({ kind: "shown", view })
  })
  frame.addEventListener("said", (event) => model.send({ kind: "said", view, text: /** @type {CustomEvent} */ (event).detail }))
  back.addEventListener("click", () => { answered = false })

  el.textContent = "Waiting for the kernel. If it has been restarted, run this cell again."
  model.on("msg:custom", listen)
  model.send({ kind: "files", view })
  return () => {
    model.off("msg:custom", listen)
    files.release()
    model.send({ kind: "gone", view })
  }
}

export default { render }
