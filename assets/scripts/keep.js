// Texts and files that a page keeps for this tab. A sweep's points would not fit in sessionStorage.
const LONGEST = 2 ** 22  // characters that one message may bring back
const WEEK = 7 * 86400e3
const shelf = `${sessionStorage.tab ??= Math.random()} ${location.pathname}`

// A browser may refuse the database, and then nothing is kept.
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

const answer = (request) => new Promise((resolve) => {
  request.onsuccess = () => resolve(request.result)
  request.onerror = () => resolve([])
})

export async function keep(name, text) {
  const kept = await store()
  if (text === null) kept?.delete([shelf, name])
  else kept?.put({ shelf, name, text, time: Date.now() })
}

/** It is forgotten like a text, under the name `file KEY`. */
export async function keepFile(key, file) {
  (await store())?.put({ shelf, name: `file ${key}`, file, time: Date.now() })
}

export async function keptFile(key) {
  const kept = await store()
  return kept && (await answer(kept.get([shelf, `file ${key}`])))?.file
}

/** This page's texts. A file counts as an empty one, so that the page knows of it. */
export async function allKept() {
  const kept = await store()
  if (!kept) return []
  const stale = await answer(kept.index("time").getAllKeys(IDBKeyRange.upperBound(Date.now() - WEEK)))
  stale.filter(([owner]) => owner != shelf).forEach((key) => kept.delete(key))
  const own = await answer(kept.getAll(IDBKeyRange.bound([shelf], [shelf, []])))
  return own.map(({ name, text = "" }) => ({ name, text })).filter(({ text }) => text.length < LONGEST)
}
