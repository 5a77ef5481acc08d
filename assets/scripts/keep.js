// Texts and files that a page keeps for this tab. A sweep's points would not fit in sessionStorage.
const LONGEST = 2 ** 22  // characters that one message may bring back
const WEEK = 7 * 86400e3
sessionStorage.tab ??= Math.random()
const shelf = `${sessionStorage.tab} ${location.pathname}`

// A browser may refuse the database, and then nothing is kept.
/** @type {Promise<IDBDatabase | null>} */
const database = new Promise((resolve) => {
  const opening = indexedDB.open("memexp")
  opening.onupgradeneeded = () => {
    const store = opening.result.createObjectStore("kept", { keyPath: ["shelf", "name"] })
    store.createIndex("time", "time")
  }
  opening.onsuccess = () => resolve(opening.result)
  opening.onerror = () => resolve(null)
}).catch(() => null)

async function store() {
  return (await database)?.transaction("kept", "readwrite").objectStore("kept")
}

/** @template T @param {IDBRequest<T>} request @returns {Promise<T | undefined>} */
const answer = (request) => new Promise((resolve) => {
  request.onsuccess = () => resolve(request.result)
  request.onerror = () => resolve(undefined)
})

/** @param {string} name @param {string | null} text */
export async function keep(name, text) {
  const kept = await store()
  if (text === null) kept?.delete([shelf, name])
  else kept?.put({ shelf, name, text, time: Date.now() })
}

/**
 * It is forgotten like a text, under the name `file KEY`.
 * @param {string} key @param {File} file
 */
export async function keepFile(key, file) {
  (await store())?.put({ shelf, name: `file ${key}`, file, time: Date.now() })
}

/** @param {string} key @returns {Promise<File | undefined>} */
export async function keptFile(key) {
  const kept = await store()
  return kept && (await answer(kept.get([shelf, `file ${key}`])))?.file
}

/** This page's texts. A file counts as an empty one, so that the page knows of it. */
export async function allKept() {
  const kept = await store()
  if (!kept) return []
  const stale = await answer(kept.index("time").getAllKeys(IDBKeyRange.upperBound(Date.now() - WEEK)))
  for (const key of /** @type {string[][]} */ (stale ?? [])) {
    if (key[0] !== shelf) kept.delete(key)
  }
  /** @type {{ name: string, text?: string }[]} */
  const own = await answer(kept.getAll(IDBKeyRange.bound([shelf], [shelf, []]))) ?? []
  return own.map(({ name, text = "" }) => ({ name, text })).filter(({ text }) => text.length < LONGEST)
}
