// The Ace editor for a lattice file: app/pages/build/editor.py is the other side.
import { completions } from "./completion.js"
import { showFailure } from "./failure.js"
import { required } from "./required.js"
/** @import { EditorFields } from "./messages.js" */

const TYPING_PAUSE = 250  // ms after which the text is sent
const OPTIONS = {
  theme: { cssClass: "toml", cssText: "" },  // the colours are in styles/editor.css
  fontSize: 13,
  wrap: true,
  newLineMode: "unix",
  showPrintMargin: false,
  showFoldWidgets: false,
  useWorker: false,
  enableMobileMenu: false,
  enableBasicAutocompletion: true,
  enableLiveAutocompletion: true,
  textInputAriaLabel: "Lattice file",
}
// TOML needs no indenting, so Tab leaves the editor. The browser keeps its keys for the others.
const UNWANTED = ["indent", "outdent", "gotoline", "showSettingsMenu", "openCommandPalette"]
/** @type {Promise<void> | undefined} */
let loading

async function loadAce() {
  const folder = required(document.querySelector("meta[name=ace]")?.getAttribute("content"))
  /** @param {string} name */
  const load = (name) => new Promise((onload, reject) => {
    const src = `${folder}/${name}.js`, onerror = () => reject(new Error(`${src} did not load`))
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }))
  })
  await load("ace")
  ace.config.set("basePath", folder)
  await Promise.all(["mode-toml", "ext-language_tools"].map(load))
}

/** Ace's own, taught strings of several lines, exponents, and that a row of numbers is no heading. */
function tomlMode() {
  const mode = new (ace.require("ace/mode/toml").Mode)(), rules = new mode.HighlightRules()
  rules.addRules({ long: [{ token: "string", regex: '"""', next: "start" }, { defaultToken: "string" }] })
  rules.getRules().start.unshift(
    { token: "string", regex: '"""', next: "long" },
    { token: "text", regex: /^\s*\[+(?=\s*[-+\d"])/ },
    { token: "constant.numeric", regex: /-?\d[\d.]*[eE][-+]?\d+/ },
  )
  return Object.assign(mode, { $highlightRules: rules })
}

export class Editor {
  /** @type {AceObject} */ ace
  /** @type {Record<string, string>} */ keys = {}
  /** @type {string | undefined} The server's text, until it is shown or overtaken. */ incoming
  line = 0
  most = Infinity
  typing = 0  // the timer of text that is not yet sent
  replacing = false
  /** @type {{ row: number, marker: number } | undefined} */ marked

  /** @param {HTMLElement} element @param {(text: string) => void} say @param {{ settled: boolean }} session */
  constructor(element, say, session) {
    this.say = say
    this.session = session
    loading ??= loadAce()
    loading.then(() => this.start(element)).catch((error) => showFailure(element, error))
  }

  /** @param {HTMLElement} element */
  start(element) {
    this.ace = ace.edit(element.appendChild(document.createElement("div")), { ...OPTIONS, mode: tomlMode() })
    this.ace.textInput.getElement().ariaLabel = OPTIONS.textInputAriaLabel
    this.ace.renderer.setScrollMargin(6, 6)
    this.ace.commands.removeCommands(UNWANTED)
    this.ace.completers = [{
      /** @param {AceObject} _ @param {AceObject} text @param {{ row: number, column: number }} cursor @param {string} word @param {Function} answer */
      getCompletions: (_, text, { row, column }, word, answer) =>
        answer(null, completions(this.keys, text.getTextRange(new ace.Range(0, 0, row, column - word.length)))),
    }]
    this.ace.on("change", () => {
      if (this.replacing) return
      clearTimeout(this.typing)
      this.typing = setTimeout(() => this.send(), TYPING_PAUSE)
    })
    this.ace.on("blur", () => this.typing && this.send())
    // Ace narrows its list on a timer. A quick Enter would otherwise complete a part of the word.
    element.addEventListener("keydown", () => {
      const { activated, changeTimer } = this.ace.completer ?? {}
      if (activated && changeTimer.isPending()) changeTimer.call()
    }, { capture: true })
    // After an example or a file, the focus is still on its menu or button.
    element.parentElement?.addEventListener("keydown", (event) => {
      if (event.defaultPrevented || event.key !== "z" || event.shiftKey || !(event.ctrlKey || event.metaKey)) return
      event.preventDefault()
      this.ace.focus()
      this.ace.undo()
    })
    this.settle()
  }

  /** As much as the server takes, which counts whole characters. */
  get text() {
    return [...this.ace.getValue()].slice(0, this.most).join("")
  }

  send() {
    clearTimeout(this.typing)
    this.typing = 0
    this.incoming = undefined
    this.say(this.text)
  }

  /** @param {EditorFields} fields */
  update({ text, line, most, keys }) {
    this.incoming = text ?? this.incoming
    this.line = line ?? this.line
    this.most = most ?? this.most
    this.keys = keys ?? this.keys
  }

  /** The server's text counts only once the server has heard all that was typed. */
  settle() {
    if (!this.ace || this.typing || !this.session.settled) return
    if (this.incoming !== undefined && this.incoming !== this.text) this.replace(this.incoming)
    this.incoming = undefined
    this.mark(this.line - 1)
  }

  /** In one step of the undo history, unless it is the first text. @param {string} text */
  replace(text) {
    const { session } = this.ace, history = session.getUndoManager()
    this.replacing = true
    if (history.canUndo() || session.getValue()) {
      history.startNewGroup()
      session.mergeUndoDeltas = true
      this.ace.setValue(text, -1)
      session.markUndoGroup()
    } else session.setValue(text)
    session.setScrollTop(-Infinity)
    this.replacing = false
  }

  /** @param {number} row or -1 for none */
  mark(row) {
    const { session } = this.ace
    if (row === this.marked?.row) return
    if (this.marked) {
      session.removeMarker(this.marked.marker)
      session.removeGutterDecoration(this.marked.row, "wrong-number")
    }
    this.ace.textInput.getElement().ariaInvalid = `${row >= 0}`
    this.marked = undefined
    if (row < 0) return
    this.marked = { row, marker: session.addMarker(new ace.Range(row, 0, row, Infinity), "wrong-line", "fullLine") }
    session.addGutterDecoration(row, "wrong-number")
  }

  dispose() {
    clearTimeout(this.typing)
    this.ace?.destroy()
  }
}
