// The types of all messages. Each says what it is by its `kind`. No browser loads this file.

/**
 * Between the page and its session: app/widgets/messages.py has the same.
 * @typedef {{ kind: "kept", name: string, text: string }
 *   | { kind: "hello", fragment: string }
 *   | { kind: "action", part: string, text: string }
 *   | { kind: "wish", part: string, text: string }
 *   | { kind: "drawn", number: number }} ToSession
 * @typedef {{ kind: "address", address: string }
 *   | { kind: "keep", name: string, text: string | null }
 *   | { kind: "download", name: string, content: string }
 *   | { kind: "resend", part: string, keys: string[] }} Command
 * @typedef {{ kind: "update", number: number, heard: number, parts: Record<string, Fields>, commands: Command[] }} Update
 */

/**
 * The fields of a part that have changed. Its kind comes only the first time.
 * @typedef {"group" | "markup" | "chart" | "film" | "plot" | "cell" | "editor"} PartKind
 * @typedef {{ ends: number[], colour: string, faint: boolean, editable: boolean }} FitWindow
 * @typedef {{ chart?: string, showing?: number, window?: FitWindow | null }} ChartFields
 * @typedef {{ scenery?: string, footage?: string, paused?: boolean, take?: number, controls?: boolean }} FilmFields
 * @typedef {{ item?: string }} PlotFields
 * @typedef {{ scene?: string }} CellFields
 * @typedef {{ text?: string, line?: number, most?: number, keys?: Record<string, string> }} EditorFields
 * @typedef {{ kind?: PartKind, look?: string, style?: string, html?: string, parts?: string[] }
 *   & ChartFields & FilmFields & PlotFields & CellFields & EditorFields} Fields
 */

/**
 * Between film.js and its worker, projector.js.
 * @typedef {{ speed: number, paused: boolean, watched: boolean, centre: boolean }} FilmSettings
 * @typedef {{ kind: "surface", surface: OffscreenCanvas, tagging: boolean }
 *   | { kind: "settings", settings: Partial<FilmSettings> }
 *   | { kind: "size", width: number, height: number, density: number }
 *   | { kind: "turn", across: number, down: number }
 *   | { kind: "clear" }
 *   | { kind: "scenery", text: string }
 *   | { kind: "footage", text: string }
 *   | { kind: "tag", spot: [number, number] | "any" }} ToProjector
 * @typedef {{ painted: number, tagged: number, hops: number, backHops: number, reel: number, particles: number, spot: string }} Playing
 * @typedef {{ kind: "hungry" } | { kind: "playing", facts: Playing }} FromProjector
 */

/**
 * On a static site, between site/start.js and the worker in which Python runs.
 * @typedef {{ kind: "open", page: string, query: string } | { kind: "text", text: string }} ToWorker
 * @typedef {{ kind: "loaded", bytes: number } | { kind: "failed", cause: string } | { kind: "text", text: string }} FromWorker
 */

/**
 * What the texts of a film hold: app/plots/reels.py. Strings other than colours are packed arrays.
 * @typedef {{ box: number[], window: number[], radius: number, shear: number, beads: number,
 *   hopping: boolean, hop: number, species: number[], centre: boolean,
 *   colours: { species: string[], tagged: string, back: string, centre: string, fixed: string },
 *   obstacles: string, landscape: { width: number, levels: string } | null, ground: string | null }} Scenery
 * @typedef {{ number: number, rate: number, count: number, shown: string, frames: string, lines: string }} Footage
 */

/**
 * What the text of a chart holds: app/plots/charts.py.
 * @typedef {{ label: string, log: boolean, ends: number[] | null, power: number | null }} Axis
 * @typedef {{ name: string, colour: string, line: string | null, marker: string | null, spread: string | null,
 *   hover: string | null, width: number, size: number, double: boolean, columns: Record<string, string> }} Layer
 * @typedef {{ title: string, x: Axis, y: Axis, layers: Layer[] }} Figure
 */

/**
 * What the text of a cell holds: app/plots/cell.py.
 * @typedef {{ dimensions: number, shapes: { kind: string, colour: string, points: string }[] }} CellScene
 */

export {}
