// Loads Pyodide and the files of app/hosts/site/packages.py, all at once.
import { PACKAGES } from "./python.js"

const FOLDER = new URL("../python/", import.meta.url)

/**
 * `loaded` hears how many bytes of the three large files have come.
 * @param {(bytes: number) => void} loaded
 */
export async function loadPython(loaded) {
  countDownloads(loaded)
  const script = (/** @type {string} */ name) => import(new URL(name, FOLDER).href)
  const library = unpacked("library.bin"), packages = unpacked("packages.bin")
  const [{ loadPyodide }, { default: createPyodideModule }, [[, standard]]] =
    await Promise.all([script("pyodide.js"), script("pyodide.asm.js"), library])
  const stdLibURL = URL.createObjectURL(new Blob([standard]))
  const env = { MEMEXP_STATIC: FOLDER.pathname.split("/").at(-3) }
  const [pyodide, files] = await Promise.all([loadPyodide({ indexURL: FOLDER.href, createPyodideModule, stdLibURL, env }), packages])
  URL.revokeObjectURL(stdLibURL)
  for (const [name, content] of files) {
    const path = `${PACKAGES}/${name}`
    pyodide.FS.mkdirTree(path.slice(0, path.lastIndexOf("/")))
    pyodide.FS.writeFile(path, content, { canOwn: true })
  }
  return pyodide
}

/** Pyodide fetches its own code, and tells nothing of its progress. @param {(bytes: number) => void} loaded */
function countDownloads(loaded) {
  const plain = fetch
  let bytes = 0
  self.fetch = async (address, options) => {
    const response = await plain(address, options)
    if (!response.ok) throw new Error(`${address} is missing from the site.`)
    if (!/\.(bin|wasm)$/.test(String(address))) return response
    const counter = new TransformStream({
      transform(chunk, stream) {
        bytes += chunk.length
        loaded(bytes)
        stream.enqueue(chunk)
      },
    })
    // Not every host knows this type, without which a browser compiles no WebAssembly.
    return new Response(response.body?.pipeThrough(counter), { headers: { "Content-Type": "application/wasm" } })
  }
}

/** @param {string} name @returns {Promise<[string, Uint8Array<ArrayBuffer>][]>} */
async function unpacked(name) {
  const { body } = await fetch(new URL(name, FOLDER))
  const bytes = new Uint8Array(await new Response(body?.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer())
  let end = bytes.indexOf(10) + 1
  /** @type {[string, number][]} */
  const sizes = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)))
  return sizes.map(([file, size]) => {
    end += size
    return [file, bytes.subarray(end - size, end)]
  })
}
