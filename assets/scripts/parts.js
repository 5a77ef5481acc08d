// Keeps an element for each part that the server describes: app/widgets/parts.py.
import { CellView } from "./cell.js"
import { Chart } from "./chart.js"
import { listenToControls } from "./controls.js"
import { Editor } from "./editor.js"
import { showFailure } from "./failure.js"
import { startFilm } from "./film.js"
import { listenToMarkup, showMarkup } from "./markup.js"
import { Plot } from "./plot.js"
import { required } from "./required.js"
/** @import { Fields, PartKind } from "./messages.js" */

/**
 * @typedef {{ update(fields: Fields): void, settle?(): void, dispose(): void }} Player
 * @typedef {{ element: HTMLElement, kind?: PartKind, children: string[], player?: Player }} Part
 * @typedef {(part: string, text: string) => void} Send
 */

/**
 * `settled` is true while the server has heard all that was said. A wish needs no answer.
 * @type {{ act: Send, wish: Send, settled: boolean }}
 */
export const session = { act() {}, wish() {}, settled: true }
/** @type {Map<string, Part>} */
const parts = new Map()
/** @type {{ [kind in PartKind]?: (element: HTMLElement, id: string, fields: Fields) => Player }} */
const PLAYERS = {
  cell: (element) => new CellView(element),
  chart: (element, id) => new Chart(element, (text) => session.act(id, text), session),
  editor: (element, id) => new Editor(element, (text) => session.act(id, text), session),
  film: (element, id, { controls = false }) => startFilm(element, (text) => session.wish(id, text), controls),
  plot: (element) => new Plot(element),
}

/** @param {string} id */
function part(id) {
  if (!parts.has(id)) {
    const element = document.createElement("div")
    element.dataset.part = id
    parts.set(id, { element, children: [] })
  }
  return required(parts.get(id))
}

/** @param {string} id */
export const elementOf = (id) => part(id).element

/** @param {Record<string, Fields>} changes */
export function applyChanges(changes) {
  const dropped = []
  for (const [id, fields] of Object.entries(changes)) {
    const own = part(id)
    own.kind = fields.kind ?? own.kind
    if (fields.look !== undefined) own.element.className = fields.look
    if (fields.style !== undefined) own.element.style = fields.style
    if (own.kind === "markup" && fields.html !== undefined) showMarkup(own.element, fields.html)
    if (own.kind === "group" && fields.parts !== undefined) dropped.push(...arrange(own, fields.parts))
    contain(own, () => {
      own.player ??= own.kind && PLAYERS[own.kind]?.(own.element, id, fields)
      own.player?.update(fields)
    })
  }
  const inUse = new Set([...parts.values()].flatMap((each) => dropped.length ? each.children : []))
  dropped.filter((id) => !inUse.has(id)).forEach(forget)
  for (const own of parts.values()) contain(own, () => own.player?.settle?.())
}

/**
 * Shows a player's exception in its own part, so that the other parts are still updated.
 * @param {Part} part @param {() => void} step
 */
function contain({ element }, step) {
  try {
    step()
  } catch (error) {
    showFailure(element, error)
  }
}

/**
 * Moves as little as it can, since a moved element loses the focus. Returns those that left.
 * @param {Part} group @param {string[]} ids
 */
function arrange(group, ids) {
  const left = group.children.filter((id) => !ids.includes(id))
  for (const id of left) {
    if (part(id).element.parentNode === group.element) part(id).element.remove()
  }
  ids.forEach((id, at) => {
    const there = group.element.children[at]
    if (there !== part(id).element) group.element.insertBefore(part(id).element, there ?? null)
  })
  group.children = ids
  return left
}

/** @param {string} id */
function forget(id) {
  const { element, children, player } = part(id)
  children.filter((child) => part(child).element.parentNode === element).forEach(forget)
  contain(part(id), () => player?.dispose())
  parts.delete(id)
}

customElements.define("page-parts", class extends HTMLElement {
  connectedCallback() {
    if (this.firstChild) return
    this.append(part(required(this.getAttribute("root"))).element)
    /** @param {Element} element @param {string} action */
    const say = (element, action) => session.act(required(element.closest("[data-part]")?.getAttribute("data-part")), action)
    listenToMarkup(this, say)
    listenToControls(this, say)
  }
})
