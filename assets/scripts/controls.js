// Entries, menus, sliders and files. The server's markup holds the value that each should show.
import { keepFile, keptFile } from "./keep.js"
import { unpacked } from "./packing.js"
import { required } from "./required.js"

/**
 * @typedef {HTMLInputElement | HTMLSelectElement} Control
 * @typedef {{ file: File, key: string }} Upload
 * @typedef {(text: string) => void} Say
 */

const CHUNK = 3 * 2 ** 20  // bytes
const DRAG_PAUSE = 50  // ms between the values that are sent on the way
const CONTROLS = ":is(input, select):not(form *, [type=file], .screen *, .editor *)"
/** @type {HTMLElement[]} */
const hosts = []
const inHand = new WeakSet()  // being typed in or dragged

/** @param {HTMLElement} host @param {(element: Element, text: string) => void} say */
export function listenToControls(host, say) {
  hosts.push(host)
  let timer = 0
  /** @template {keyof HTMLElementEventMap} T @param {T} type @param {(target: Control, event: HTMLElementEventMap[T]) => void} listener */
  const on = (type, listener) => host.addEventListener(type, (event) => listener(/** @type {Control} */ (event.target), event))
  on("input", (target) => {
    if (!target.matches(CONTROLS)) return
    inHand.add(target)
    if (target.type !== "range" || timer) return
    timer = setTimeout(() => {
      timer = 0
      if (inHand.has(target) && target.isConnected) say(target, `drag ${target.value}`)
    }, DRAG_PAUSE)
  })
  /** @param {Control} target */
  const settle = (target) => {
    if (inHand.delete(target)) say(target, textOf(target))
  }
  on("change", (target) => target instanceof HTMLInputElement && target.type === "file" ? upload(target, say) : settle(target))
  // A slider that is let go where it began has no "change", but the server has followed it.
  on("pointerup", (target) => target.type === "range" && settle(target))
  // An entry that was never set follows its markup at once, and loses its selection. Set, it waits for `reset`.
  on("focusin", (target) => target.type === "text" && Object.assign(target, { value: target.value }))
  on("focusout", (target) => settle(target))
  on("keydown", (target, { key }) => key === "Enter" && settle(target))
}

/** @param {Control} control */
const textOf = (control) => isCheckbox(control) ? `${control.checked}` : control.value

/** @param {Control} control @returns {control is HTMLInputElement & { type: "checkbox" }} */
const isCheckbox = (control) => control.type === "checkbox"

export function resetControls() {
  for (const control of /** @type {Control[]} */ (hosts.flatMap((host) => [...host.querySelectorAll(CONTROLS)]))) {
    if (!inHand.has(control)) reset(control)
  }
}

/** @param {Control} control */
function reset(control) {
  if (isCheckbox(control)) {
    if (control.checked !== control.defaultChecked) control.checked = control.defaultChecked
  } else if (control instanceof HTMLSelectElement) {
    const value = [...control.options].find((option) => option.defaultSelected)?.value ?? ""
    if (control.value !== value) control.value = value
  } else if (control.value !== control.defaultValue) {
    const selected = control.matches(":focus") && (control.selectionEnd ?? 0) - (control.selectionStart ?? 0) === control.value.length
    control.value = control.defaultValue
    if (selected) control.select()  // its viewer is about to type over it
  }
}

/** @param {HTMLInputElement} input @param {(element: Element, text: string) => void} say */
async function upload(input, say) {
  const files = [...required(input.files)]
  input.value = ""
  await sendFiles(input, files.map((file) => ({ file, key: input.multiple ? `${Math.random()}` : "" })), (text) => say(input, text), true)
}

/**
 * Sends files that were kept, after a reload or as an undo.
 * @param {HTMLElement} element @param {string[]} keys @param {Say} say
 */
export async function resend(element, keys, say) {
  const files = await Promise.all(keys.map(async (key) => ({ file: await keptFile(key), key })))
  if (!files.every(/** @returns {each is Upload} */ (each) => !!each.file)) return say("refuse This browser no longer has those files. Please upload them again.")
  await sendFiles(required(element.querySelector("input")), files, say, false)
}

/** @param {HTMLInputElement} input @param {Upload[]} files @param {Say} say @param {boolean} fresh */
async function sendFiles(input, files, say, fresh) {
  if (files.reduce((sum, { file }) => sum + file.size, 0) > Number(input.dataset.most)) return say("refuse")
  for (const [at, { file, key }] of files.entries()) {
    const [first, last] = [at === 0, at === files.length - 1]
    say(`begin ${JSON.stringify({ name: file.name, size: file.size, key, first, last })}`)
    const chunks = []
    for (let start = 0; start < file.size; start += CHUNK) {
      const bytes = await file.slice(start, start + CHUNK).arrayBuffer().catch(() => null)
      if (!bytes) return say(`refuse ${file.name} cannot be read. Is it a folder, or still being written?`)
      const chunk = new Blob([bytes])
      chunks.push(chunk)
      say(`chunk ${await base64(chunk)}`)
    }
    // A copy, since the file on the disk may change.
    if (key && fresh) await keepFile(key, new File(chunks, file.name))
    say("end")
  }
}

/** @param {Blob} blob @returns {Promise<string>} */
function base64(blob) {
  const reader = new FileReader()
  return new Promise((resolve, reject) => {
    Object.assign(reader, { onload: () => resolve(String(reader.result).split(",")[1]), onerror: reject }).readAsDataURL(blob)
  })
}

/** @param {string} name @param {string} content */
export function download(name, content) {
  const href = URL.createObjectURL(new Blob([unpacked(content, Uint8Array)]))
  Object.assign(document.createElement("a"), { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60000)
}
