// <typeset-equation> draws the MathML inside it with the MathJax that Bokeh ships. A browser's own
// rendering depends on the fonts at hand, and without the right one it drops root signs.
import { loadMathJax } from "./compat.js"
import { required } from "./required.js"

/** @type {ReturnType<typeof loadMathJax> | undefined} */
let mathJax

customElements.define("typeset-equation", class extends HTMLElement {
  async connectedCallback() {
    mathJax ??= loadMathJax()
    const { mathml2svg } = await mathJax
    if (this.shadowRoot) return
    const drawing = required(mathml2svg(required(this.querySelector("math")).outerHTML).querySelector("svg"))
    drawing.ariaHidden = "true"
    drawing.style.maxWidth = "100%"
    const forScreenReaders = document.createElement("slot")
    forScreenReaders.style = "display: block; position: absolute; width: 1px; overflow: hidden; opacity: 0"
    this.attachShadow({ mode: "open" }).append(drawing, forScreenReaders)
  }
})
