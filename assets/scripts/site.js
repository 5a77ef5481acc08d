// A static site as the page's host: Python runs in a worker, with app/hosts/site/tab.py.
import { python } from "../site/start.js"
import { download } from "./controls.js"
import { connect } from "./page.js"

const receive = connect(python.send, { save })
python.receive = (text) => {
  python.receive = receive
  receive(text)
  keepOffline()  // only now, so that nothing is downloaded twice
}

/** @param {string} name @param {string} content */
async function save(name, content) {
  download(name, name.endsWith(".png") ? await rasterised(content) : content)
}

/** Python has only SVG to give here: app/hosts/site/stand_ins/drawing.py. @param {string} svg in Base64 */
async function rasterised(svg) {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml;base64,${svg}` })
  await image.decode()
  const canvas = Object.assign(document.createElement("canvas"), { width: 2 * image.width, height: 2 * image.height })
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height)
  return canvas.toDataURL("image/png").split(",")[1]
}

/** A browser has no service worker over plain HTTP, and may refuse one. The site then needs its host. */
function keepOffline() {
  navigator.serviceWorker?.register("offline.js").catch(console.warn)
}
