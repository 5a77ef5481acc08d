// The browser's end of a session: app/widgets/session.py is the other. A host carries the messages.
import { skipStyleLookups } from "./compat.js"
import { download, resend, resetControls } from "./controls.js"
import "./equation.js"
import { allKept, keep } from "./keep.js"
import { applyChanges, elementOf, session } from "./parts.js"

const COMMANDS = {
  address: ({ address }) => showAddress(address),
  download: ({ name, content }) => download(name, content),
  keep: ({ name, text }) => keep(name, text),
  resend: ({ part, keys }) => resend(elementOf(part), keys, (text) => session.act(part, text)),
}
const kept = allKept()

/** Takes the function that sends a text to the session, and returns the one that receives. */
export function connect(sendText) {
  skipStyleLookups()
  let said = 0
  const send = (message) => sendText(JSON.stringify(message))
  session.wish = (part, text) => send({ kind: "wish", part, text })
  session.act = (part, text) => {
    said += 1
    session.settled = false
    send({ kind: "action", part, text })
  }
  kept.then((texts) => {
    // One at a time, since together they may be more than a message can carry.
    for (const { name, text } of texts) send({ kind: "kept", name, text })
    send({ kind: "hello", fragment: location.hash.slice(1) })
  })
  // A long link differs from the last only after its #, and that alone loads no page.
  addEventListener("hashchange", () => location.reload())

  return (text) => {
    const { number, heard, parts, commands } = JSON.parse(text)
    session.settled = heard == said
    applyChanges(parts)
    if (session.settled) resetControls()
    for (const command of commands) COMMANDS[command.kind](command)
    // A hidden tab gets no animation frames, so it sends no receipts and is sent nothing.
    requestAnimationFrame(() => requestAnimationFrame(() => send({ kind: "drawn", number })))
  }
}

function showAddress(address) {
  const [query, fragment] = address.slice(1).split("#")
  const theme = new URLSearchParams(location.search).get("theme")
  const search = [query, theme && `theme=${encodeURIComponent(theme)}`].filter(Boolean).join("&")
  history.replaceState(null, "", location.pathname + (search && `?${search}`) + (fragment ? `#${fragment}` : ""))
}
