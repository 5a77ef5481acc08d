// Entries, menus, sliders and files. The server's markup holds the value that each should show.
import { keepFile, keptFile } from "./keep.js"
import { unpacked } from "./packing.js"

const CHUNK = 3 * 2 ** 20  // bytes
const DRAG_PAUSE = 50  // ms between the values that are sent on the way
const TYPING_PAUSE = 250  // ms after which an editor's text is sent
const CONTROLS = ":is(input, select, textarea):not(form *, [type=file], .screen *)"
const hosts = []
const inHand = new WeakSet()  // being typed in or dragged

export function listenToControls(host, say) {
  hosts.push(host)
  let timer = null, typing = null
  host.addEventListener("input", ({ target }) => {
    if (!target.matches(CONTROLS)) return
    inHand.add(target)
    if (target.type == "textarea") {
      clearTimeout(typing)
      typing = setTimeout(() => inHand.has(target) && say(target, valueOf(target)), TYPING_PAUSE)
    }
    if (target.type != "range") return
    timer ??= setTimeout(() => {
      timer = null
      if (inHand.has(target) && target.isConnected) say(target, `drag ${target.value}`)
    }, DRAG_PAUSE)
  })
  const settle = (target) => {
    if (inHand.delete(target)) say(target, valueOf(target))
  }
  host.addEventListener("change", ({ target }) => target.type == "file" ? upload(target, say) : settle(target))
  // A slider that is let go where it began has no "change", but the server has followed it.
  host.addEventListener("pointerup", ({ target }) => target.type == "range" && settle(target))
  host.addEventListener("focusout", ({ target }) => settle(target))
  host.addEventListener("keydown", ({ target, key }) => key == "Enter" && target.type != "textarea" && settle(target))
}

const valueOf = ({ type, checked, value }) => type == "textarea" ? `text ${value}` : `${type == "checkbox" ? checked : value}`

export function resetControls() {
  for (const control of hosts.flatMap((host) => [...host.querySelectorAll(CONTROLS)])) {
    if (inHand.has(control)) continue
    const [property, value] = control.type == "checkbox" ? ["checked", control.defaultChecked]
      : ["value", control.defaultValue ?? control.querySelector("[selected]")?.value ?? ""]
    if (control[property] === value) continue
    const selected = control.matches(":focus") && control.selectionEnd - control.selectionStart == control.value.length
    control[property] = value
    if (selected && control.type != "textarea") control.select?.()  // its viewer is about to type over it
  }
}

async function upload(input, say) {
  const files = [...input.files]
  input.value = ""
  await sendFiles(input, files.map((file) => [file, input.multiple ? `${Math.random()}` : ""]), (text) => say(input, text), true)
}

/** Sends files that were kept, after a reload or as an undo. */
export async function resend(element, keys, say) {
  const files = await Promise.all(keys.map(async (key) => [await keptFile(key), key]))
  if (files.some(([file]) => !file)) return say("refuse This browser no longer has those files. Please upload them again.")
  await sendFiles(element.querySelector("input"), files, say, false)
}

async function sendFiles(input, files, say, fresh) {
  if (files.reduce((sum, [file]) => sum + file.size, 0) > input.dataset.most) return say("refuse")
  for (const [at, [file, key]] of files.entries()) {
    const [first, last] = [at == 0, at == files.length - 1]
    say(`begin ${JSON.stringify({ name: file.name, size: file.size, key, first, last })}`)
    const chunks = []
    for (let start = 0; start < file.size; start += CHUNK) {
      const bytes = await file.slice(start, start + CHUNK).arrayBuffer().catch(() => null)
      if (!bytes) return say(`refuse ${file.name} cannot be read. Is it a folder, or still being written?`)
      chunks.push(new Blob([bytes]))
      say(`chunk ${await base64(chunks.at(-1))}`)
    }
    // A copy, since the file on the disk may change.
    if (key && fresh) await keepFile(key, new File(chunks, file.name))
    say("end")
  }
}

function base64(blob) {
  const reader = new FileReader()
  return new Promise((resolve, reject) => {
    Object.assign(reader, { onload: () => resolve(reader.result.split(",")[1]), onerror: reject }).readAsDataURL(blob)
  })
}

export function download(name, content) {
  const href = URL.createObjectURL(new Blob([unpacked(content, Uint8Array)]))
  Object.assign(document.createElement("a"), { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60000)
}
