// The browser's end of the line to the server: app/widgets/line.py is the other.
import { skipStyleLookups } from "./compat.js"
import { followServer } from "./connection.js"
import { download, resetControls } from "./controls.js"
import "./equation.js"
import { allKept, keep } from "./keep.js"
import { applyChanges, line } from "./parts.js"

const ERRANDS = { address, download, keep }
const kept = allKept()

addEventListener("line", ({ detail }) => connect(detail), { once: true })

async function connect(model) {
  skipStyleLookups()
  followServer()
  let said = 0, turn = 0  // the latter makes a repeated message a change
  const send = (message) => { model.tags = [turn++, JSON.stringify(message)] }
  line.wish = (part, wish) => send({ part, wish })
  line.say = (part, action) => {
    said += 1
    line.settled = false
    send({ part, action })
  }
  model.document.on_message("parts", (text) => {
    const { number, heard, parts, errands } = JSON.parse(text)
    line.settled = heard == said
    applyChanges(parts)
    if (line.settled) resetControls()
    for (const [errand, ...details] of errands) ERRANDS[errand](...details)
    // A hidden tab gets no animation frames, so it sends no receipts and is sent nothing.
    requestAnimationFrame(() => requestAnimationFrame(() => send({ drawn: number })))
  })
  send({ hello: await kept })
}

function address(query) {
  const theme = new URLSearchParams(location.search).get("theme")
  const search = [query, theme && `theme=${encodeURIComponent(theme)}`].filter(Boolean).join("&")
  history.replaceState(null, "", location.pathname + (search && `?${search}`))
}
