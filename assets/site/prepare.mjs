// Runs app/hosts/site/bytecode.py under Node.js, and prints what it returns.
import { readFileSync } from "node:fs"
import { pathToFileURL } from "node:url"

const [pyodideFolder, packages, output, library] = process.argv.slice(2)
// Outside a package, Node.js 20 would not take a .js file for a module.
const shared = readFileSync(new URL("python.js", import.meta.url), "base64")
const { importHost, PACKAGES } = await import(`data:text/javascript;base64,${shared}`)
const { loadPyodide } = await import(pathToFileURL(`${pyodideFolder}/pyodide.mjs`))
try {
  const pyodide = await loadPyodide({ env: { PYTHONHASHSEED: "0", PYTHONNODEBUGRANGES: "1" } })
  pyodide.mountNodeFS(PACKAGES, packages)
  pyodide.mountNodeFS("/output", output)
  console.log(JSON.stringify(importHost(pyodide, "bytecode").prepare(PACKAGES, `/output/${library}`)))
} catch (error) {
  console.error(error.message)
  process.exitCode = 1
}
