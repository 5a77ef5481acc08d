// The browser's end of a session: app/widgets/session.py is the other. A host carries the messages.
import { skipStyleLookups } from "./compat.js"
import { download, resend, resetControls } from "./controls.js"
import "./equation.js"
import { allKept, keep } from "./keep.js"
import { applyChanges, elementOf, session } from "./parts.js"
/** @import { Command, ToSession, Update } from "./messages.js" */

const kept = allKept()

/**
 * Takes the function that sends a text to the session, and returns the one that receives.
 * A page that is `embedded` in another has no address, and keeps nothing in the browser.
 * `save` hands a file to the viewer.
 * @param {(text: string) => void} sendText
 */
export function connect(sendText, { embedded = false, save = download } = {}) {
  skipStyleLookups()
  let said = 0
  /** @param {ToSession} message */
  const send = (message) => sendText(JSON.stringify(message))
  session.wish = (part, text) => send({ kind: "wish", part, text })
  session.act = (part, text) => {
    said += 1
    session.settled = false
    send({ kind: "action", part, text })
  }
  kept.then((texts) => {
    // One at a time, since together they may be more than a message can carry.
    for (const { name, text } of embedded ? [] : texts) send({ kind: "kept", name, text })
    send({ kind: "hello", fragment: location.hash.slice(1) })
  })
  // A long link differs from the last only after its #, and that alone loads no page.
  addEventListener("hashchange", () => location.reload())

  return (/** @type {string} */ text) => {
    /** @type {Update} */
    const { number, heard, parts, commands } = JSON.parse(text)
    session.settled = heard === said
    applyChanges(parts)
    if (session.settled) resetControls()
    for (const command of commands) {
      if (!embedded || !["address", "keep"].includes(command.kind)) obey(command, save)
    }
    // A hidden tab gets no animation frames, so it sends no receipts and is sent nothing.
    requestAnimationFrame(() => requestAnimationFrame(() => send({ kind: "drawn", number })))
  }
}

/** @param {Command} command @param {typeof download} save */
function obey(command, save) {
  switch (command.kind) {
    case "address": return showAddress(command.address)
    case "download": return save(command.name, command.content)
    case "keep": return keep(command.name, command.text)
    case "resend": return resend(elementOf(command.part), command.keys, (text) => session.act(command.part, text))
    default: return /** @satisfies {never} */ (command)
  }
}

/** @param {string} address */
function showAddress(address) {
  const [query, fragment] = address.slice(1).split("#")
  const theme = new URLSearchParams(location.search).get("theme")
  const search = [query, theme && `theme=${encodeURIComponent(theme)}`].filter(Boolean).join("&")
  history.replaceState(null, "", location.pathname + (search && `?${search}`) + (fragment ? `#${fragment}` : ""))
}
