// Markup that changes several times a second, and its buttons, forms, popovers and keys.
import { required } from "./required.js"

/** @param {HTMLElement} element @param {string} html */
export function showMarkup(element, html) {
  const template = document.createElement("template")
  template.innerHTML = html
  patch(element, template.content)
}

/** @param {HTMLElement} el @param {(element: Element, text: string) => void} say */
export function listenToMarkup(el, say) {
  el.addEventListener("click", async (event) => {
    const button = /** @type {Element} */ (event.target).closest("button[data-action], button[data-copy]")
    if (!(button instanceof HTMLElement)) return
    if (button.dataset.action) return say(button, button.dataset.action)
    await copy(button.dataset.copy || location.href)
    button.toggleAttribute("data-copied", true)
    setTimeout(() => button.removeAttribute("data-copied"), 1500)
  })
  el.addEventListener("submit", (event) => {
    event.preventDefault()
    const form = /** @type {HTMLFormElement} */ (event.target)
    const values = [...form.querySelectorAll("input")].map((input) => input.value)
    say(form, [form.dataset.action, ...values].join(" "))
    closePopovers(el)
  })
  el.addEventListener("pointerover", ({ target }) => explain(el, /** @type {Element} */ (target).closest("abbr")))
  el.addEventListener("pointerleave", ({ pointerType }) => pointerType === "mouse" && explain(el, null))
  document.addEventListener("keydown", (event) => followKey(el, event))
  for (const type of ["pointerdown", "focusin"]) {
    document.addEventListener(type, (event) => closePopovers(el, event.composedPath()))
  }
}

/**
 * Shows what a symbol means, next to it. A `title` would not answer a finger.
 * @param {HTMLElement} el @param {HTMLElement | null} symbol
 */
function explain(el, symbol) {
  el.querySelector(":scope > .meaning")?.remove()
  if (!symbol?.dataset.meaning) return
  const note = el.appendChild(document.createElement("p")), { left, top, bottom } = symbol.getBoundingClientRect()
  Object.assign(note, { className: "meaning", role: "tooltip", textContent: symbol.dataset.meaning })
  const fitsBelow = bottom + note.offsetHeight + 8 < innerHeight
  note.style.left = `${Math.max(Math.min(left, innerWidth - note.offsetWidth - 8), 0)}px`
  note.style.top = `${fitsBelow ? bottom + 4 : top - note.offsetHeight - 4}px`
}

const VIEWERS_OWN = ["open", "data-copied"]

/**
 * Changes only what differs, so that the focus, a selection and an open explanation all survive.
 * @param {Element} parent @param {Node} wanted
 */
function patch(parent, wanted) {
  const old = [...parent.childNodes]
  const fresh = [...wanted.childNodes]
  fresh.forEach((node, at) => {
    const kept = old[at]
    if (!kept) parent.append(node)
    else if (kept.nodeName !== node.nodeName) kept.replaceWith(node)
    else if (!(kept instanceof Element && node instanceof Element)) {
      if (kept.nodeValue !== node.nodeValue) kept.nodeValue = node.nodeValue
    } else if (kept.id !== node.id) kept.replaceWith(node)
    else {
      for (const name of kept.getAttributeNames()) {
        if (!node.hasAttribute(name) && !VIEWERS_OWN.includes(name)) kept.removeAttribute(name)
      }
      for (const { name, value } of node.attributes) {
        if (kept.getAttribute(name) !== value) kept.setAttribute(name, value)
      }
      patch(kept, node)
    }
  })
  for (const node of old.slice(fresh.length)) node.remove()
}

/** @param {HTMLElement} el @param {EventTarget[]} except */
function closePopovers(el, except = []) {
  for (const popover of el.querySelectorAll(".popover[open]")) {
    if (except.includes(popover)) continue
    if (popover.matches(":focus-within")) popover.querySelector("summary")?.focus()
    popover.removeAttribute("open")
  }
}

/**
 * A key presses the last element that names it, so a folded explanation comes before the next step.
 * @param {HTMLElement} el @param {KeyboardEvent} event
 */
function followKey(el, event) {
  explain(el, null)
  if (event.key === "Escape") return closePopovers(el)
  const [origin] = event.composedPath()
  if (origin instanceof Element && needsKey(origin, event.key)) return
  if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return
  const target = [...el.querySelectorAll(":not([open]) > [aria-keyshortcuts]")]
    .findLast((each) => required(each.getAttribute("aria-keyshortcuts")).split(" ").includes(event.key))
  if (!(target instanceof HTMLElement)) return
  event.preventDefault()
  target.click()
}

/**
 * A presenter's remote sends the page keys, wherever the last click has left the focus.
 * @param {Element} focused @param {string} key
 */
function needsKey(focused, key) {
  if (key.startsWith("Page")) return focused.matches("form input, textarea")
  if (focused.matches("[type=range]")) return key.startsWith("Arrow")
  return focused.matches("input:not([type=checkbox]), select, textarea, canvas")
}

/** @param {string} text */
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text)
  } catch {
    // Plain HTTP on a network has no clipboard API.
    const area = document.body.appendChild(document.createElement("textarea"))
    area.value = text
    area.select()
    document.execCommand("copy")
    area.remove()
  }
}
