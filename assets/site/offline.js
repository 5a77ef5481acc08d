// The service worker. It holds one whole version of the site, and takes the next only when it has all of it.

/** @type {{ version: string, checksums: Record<string, string> }} app/hosts/site/publish.py fills it in. */
const SITE = { version: "", checksums: {} }

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self))
const { scope } = worker.registration
const FAMILY = `memexp ${scope} `, CACHE = FAMILY + SITE.version

/** Some hosts redirect index.html to its folder, and a redirected answer may not open a page. @param {string} name */
async function download(name) {
  const response = await fetch(name, { cache: "no-cache", integrity: SITE.checksums[name] })
  if (!response.ok) throw new Error(`${name} is missing from the site.`)
  return new Response(response.body, { headers: { "Content-Type": response.headers.get("Content-Type") ?? "" } })
}

async function install() {
  const cache = await caches.open(CACHE)
  await Promise.all(Object.keys(SITE.checksums).map(async (name) => cache.put(name, await download(name))))
  await worker.skipWaiting()
}

async function activate() {
  const earlier = (await caches.keys()).filter((name) => name.startsWith(FAMILY) && name !== CACHE)
  await Promise.all(earlier.map((name) => caches.delete(name)))
  await worker.clients.claim()
}

/** @param {Request} request */
async function answer(request) {
  const address = new URL(request.url), path = (address.origin + address.pathname).slice(scope.length)
  if (`${path}/index.html` in SITE.checksums) {
    address.pathname += "/"
    return Response.redirect(address)
  }
  const name = path.replace(/(^|\/)$/, "$1index.html")
  return await caches.match(scope + name, { cacheName: CACHE }) ?? fetch(request)
}

worker.addEventListener("install", (event) => event.waitUntil(install()))
worker.addEventListener("activate", (event) => event.waitUntil(activate()))
worker.addEventListener("fetch", (event) => {
  if (event.request.method === "GET" && event.request.url.startsWith(scope)) event.respondWith(answer(event.request))
})
