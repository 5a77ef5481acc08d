// What the worker and prepare.mjs both do to Pyodide.

export const PACKAGES = "/packages"

/**
 * Imports a module of app/hosts/site.
 * @param {{ runPython(code: string): unknown, pyimport(name: string): unknown }} pyodide @param {string} name
 */
export function importHost(pyodide, name) {
  pyodide.runPython(`
import gc, sys, time
gc.disable()  # imports make little garbage
sys.dont_write_bytecode = True
sys.path.insert(0, "${PACKAGES}")
time.thread_time = time.perf_counter  # a browser has no clock of CPU time
import numba  # which also stands in for llvmlite
`)
  return pyodide.pyimport(`memexp.hosts.site.${name}`)
}
