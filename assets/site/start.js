// Starts Python before the page's other scripts have loaded, and tells how far it has come.
/** @import { FromWorker, ToWorker } from "../scripts/messages.js" */

const { page = "", size } = document.documentElement.dataset
const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" })
const REMEDY = "Reload the page. If that does not help, update the browser or close other tabs."
const parsed = new Promise((resolve) => {
  if (document.readyState === "loading") document.addEventListener("readystatechange", resolve, { once: true })
  else resolve(null)
})
const starting = parsed.then(() => /** @type {HTMLElement} */ (document.getElementById("starting")))

/** @param {ToWorker} message */
const post = (message) => worker.postMessage(message)
post({ kind: "open", page, query: location.search.slice(1) })

// A newer version has replaced the files that this page may still ask for.
let cached = Boolean(navigator.serviceWorker?.controller)
navigator.serviceWorker?.addEventListener("controllerchange", () => {
  if (cached) location.reload()
  cached = true
})

/** The way to the session. It says nothing until it is greeted. */
export const python = {
  send: (/** @type {string} */ text) => post({ kind: "text", text }),
  receive: (/** @type {string} */ _text) => {},
}

/** @param {string} words @param {number} [share] */
async function tell(words, share) {
  const section = await starting
  for (const status of section.querySelectorAll("[role=status]")) status.textContent = words
  for (const bar of section.querySelectorAll("progress")) {
    if (share === undefined) bar.removeAttribute("value")
    else bar.value = share
  }
}

/** @param {string} cause */
async function fail(cause) {
  worker.onmessage = null
  const section = document.body.appendChild(await starting)
  section.querySelector("progress")?.remove()
  tell(`The laboratory has stopped: ${cause.trim().split("\n").at(-1)} ${REMEDY}`)
  console.error(cause)
}

worker.addEventListener("error", (event) => fail(event.message ?? "Its script did not load."))
worker.onmessage = (/** @type {MessageEvent<FromWorker>} */ { data }) => {
  switch (data.kind) {
    case "loaded": {
      const share = data.bytes / Number(size)
      return share < 1 ? tell(`Loading: ${Math.floor(100 * share)}%`, share) : tell("Starting Python…")
    }
    case "failed": return fail(data.cause)
    case "text":
      document.getElementById("starting")?.remove()
      return python.receive(data.text)
    default: return /** @satisfies {never} */ (data)
  }
}
