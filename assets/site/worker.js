// The thread on which Python runs: app/hosts/site/tab.py.
import { loadPython } from "./loading.js"
import { importHost } from "./python.js"
/** @import { FromWorker, ToWorker } from "../scripts/messages.js" */

/** @typedef {{ receive(text: string): void, work(): boolean }} Tab */

const IDLE = 15  // milliseconds between turns when there is no work

/** @param {FromWorker} message */
const post = (message) => postMessage(message)
/** @param {unknown} error */
const fail = (error) => post({ kind: "failed", cause: String(error) })

/** @param {string} page @param {string} query */
async function open(page, query) {
  const pyodide = await loadPython((bytes) => post({ kind: "loaded", bytes }))
  const host = /** @type {{ Tab(page: string, query: string, send: (text: string) => void): Tab }} */ (importHost(pyodide, "tab"))
  const tab = host.Tab(page, query, (text) => post({ kind: "text", text }))
  // A message lets the page's own come in between two turns, and is not delayed as a timer would be.
  const { port1, port2 } = new MessageChannel(), next = () => port2.postMessage(null)
  port1.onmessage = () => {
    try {
      if (tab.work()) next()
      else setTimeout(next, IDLE)
    } catch (error) {
      fail(error)
    }
  }
  next()
  return { receive: (/** @type {string} */ text) => tab.receive(text) }
}

/** @type {ReturnType<typeof open>} */
let opened
self.onmessage = (/** @type {MessageEvent<ToWorker>} */ { data }) => {
  if (data.kind === "open") opened = open(data.page, data.query)
  opened.then((tab) => data.kind === "text" && tab.receive(data.text)).catch(fail)
}
