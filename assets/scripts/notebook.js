// A notebook as the page's host. This runs in the frame that widget.js makes.
import { connect } from "./page.js"
import { required } from "./required.js"

const frame = required(frameElement)
const leaving = new AbortController()
addEventListener("pagehide", () => leaving.abort())

frame.dispatchEvent(new CustomEvent("shown"))
const receive = connect((text) => frame.dispatchEvent(new CustomEvent("said", { detail: text })), { embedded: true })
frame.addEventListener("update", (event) => receive(/** @type {CustomEvent} */ (event).detail), { signal: leaving.signal })

const light = parent.document.body.dataset.jpThemeLight  // JupyterLab's theme
if (light) document.documentElement.classList.toggle("dark", light === "false")
