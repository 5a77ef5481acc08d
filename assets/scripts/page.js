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
  let said = 0
  line.say = (part, action) => {
    said += 1
    line.settled = false
    model.send_msg({ part, action })
  }
  model.on("msg:custom", (text) => {
    const { number, heard, parts, errands } = JSON.parse(text)
    line.settled = heard == said
    applyChanges(parts)
    if (line.settled) resetControls()
    for (const [errand, ...details] of errands) ERRANDS[errand](...details)
    // A hidden tab gets no animation frames, so it sends no receipts and is sent nothing.
    requestAnimationFrame(() => requestAnimationFrame(() => model.send_msg({ drawn: number })))
  })
  model.send_msg({ hello: await kept })
}

function address(query) {
  const theme = new URLSearchParams(location.search).get("theme")
  const search = [query, theme && `theme=${encodeURIComponent(theme)}`].filter(Boolean).join("&")
  history.replaceState(null, "", location.pathname + (search && `?${search}`))
}
