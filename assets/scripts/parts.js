// Keeps an element for each part that the server describes: app/widgets/parts.py.
import { Chart } from "./chart.js"
import { listenToControls } from "./controls.js"
import { Film } from "./film.js"
import { listenToMarkup, showMarkup } from "./markup.js"
import { Plot } from "./plot.js"

/** `settled` is true while the server has heard all that was said. A wish needs no answer. */
export const session = { act: null, wish: null, settled: true }
const parts = new Map()
const PLAYERS = {
  chart: (element, id) => new Chart(element, (text) => session.act(id, text), session),
  film: (element, id, { controls }) => new Film(element, (text) => session.wish(id, text), controls),
  plot: (element) => new Plot(element),
}

function part(id) {
  if (!parts.has(id)) {
    const element = document.createElement("div")
    element.dataset.part = id
    parts.set(id, { element, kind: "", children: [], player: null })
  }
  return parts.get(id)
}

export const elementOf = (id) => part(id).element

export function applyChanges(changes) {
  const dropped = []
  for (const [id, fields] of Object.entries(changes)) {
    const own = part(id)
    own.kind = fields.kind ?? own.kind
    if ("look" in fields) own.element.className = fields.look
    if ("style" in fields) own.element.style = fields.style
    if (own.kind == "markup" && "html" in fields) showMarkup(own.element, fields.html)
    if (own.kind == "group" && "parts" in fields) dropped.push(...arrange(own, fields.parts))
    own.player ??= PLAYERS[own.kind]?.(own.element, id, fields)
    own.player?.update(fields)
  }
  const inUse = new Set([...parts.values()].flatMap((each) => dropped.length ? each.children : []))
  dropped.filter((id) => !inUse.has(id)).forEach(forget)
}

// Moves as little as it can, since a moved element loses the focus. Returns those that left.
function arrange(group, ids) {
  const left = group.children.filter((id) => !ids.includes(id))
  for (const id of left) {
    if (part(id).element.parentNode == group.element) part(id).element.remove()
  }
  ids.forEach((id, at) => {
    const there = group.element.children[at]
    if (there != part(id).element) group.element.insertBefore(part(id).element, there ?? null)
  })
  group.children = ids
  return left
}

function forget(id) {
  const { element, children, player } = part(id)
  children.filter((child) => part(child).element.parentNode == element).forEach(forget)
  player?.dispose()
  parts.delete(id)
}

customElements.define("page-parts", class extends HTMLElement {
  connectedCallback() {
    if (this.firstChild) return
    this.append(part(this.getAttribute("root")).element)
    const say = (element, action) => session.act(element.closest("[data-part]").dataset.part, action)
    listenToMarkup(this, say)
    listenToControls(this, say)
  }
})
