// The keys that may be typed at a place in a TOML text. app/pages/build/keys.py lists them.
const TOKEN = /"""[\s\S]*?(?:"""|$)|"(?:\\.|[^"\n])*"?|'[^'\n]*'?|#.*|[\p{L}\d_-]+|\S|\n/gu

/**
 * The table in which a key would begin after this text. Null where none can.
 * @param {string} before
 */
function tableAfter(before) {
  /** @type {{ key: string[], list: boolean }[]} */
  const open = []  // lists and inline tables, each with its own key
  let table = /** @type {string[]} */ ([]), key = /** @type {string[]} */ ([])
  let inValue = false, inHeader = false, last = "\n"
  for (const [token] of before.matchAll(TOKEN)) {
    last = token
    if (token === "=") inValue = true
    else if (token === "[" && !inValue) [table, inHeader] = [[], true]
    else if (token === "]" && inHeader) [table, key, inHeader] = [key, [], false]
    else if (token === "[" || token === "{") {
      open.push({ key, list: token === "[" })
      key = []
      inValue = token === "["
    } else if (token === "]" || token === "}") {
      key = open.pop()?.key ?? []
      inValue = true
    } else if ((token === "," || token === "\n") && !open.at(-1)?.list) {
      if (token === "\n") open.length = 0
      key = []
      inValue = inHeader = false
    } else if (!inValue && /^[\p{L}\d_"'-]/u.test(token)) key.push(token.replace(/["']/g, ""))
  }
  const path = [...table, ...open.flatMap((each) => each.key), ...key]
  return !inValue && "\n.,{[".includes(last) ? { path, inHeader } : null
}

/** @param {Record<string, string>} keys @param {string} before the word that is being typed */
export function completions(keys, before) {
  const place = tableAfter(before)
  if (!place) return []
  const { path, inHeader } = place
  /** @type {Map<string, { help: string, members: Set<string> }>} */
  const found = new Map()
  for (const [key, help] of Object.entries(keys)) {
    const names = key.split("."), [name, ...inner] = names.slice(path.length)
    if (!name || name === "*" || path.some((each, at) => names[at] !== each && names[at] !== "*")) continue
    if (inHeader && !inner.length) continue
    const entry = found.get(name) ?? { help: "", members: new Set() }
    const member = inner.find((each) => each !== "*")
    if (member) entry.members.add(member)
    else entry.help = help
    found.set(name, entry)
  }
  return [...found].map(([value, { help, members }]) => ({ value, docText: help || `A table of ${[...members].join(", ")}` }))
}
