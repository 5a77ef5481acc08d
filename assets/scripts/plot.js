// A whole Bokeh document from app/plots/sweep.py. The last one stays until the next is drawn.
import { showFailure } from "./failure.js"
/** @import { PlotFields } from "./messages.js" */

export class Plot {
  /** @type {BokehObject[]} */ views = []
  turn = Promise.resolve()

  /** @param {HTMLElement} element */
  constructor(element) {
    this.element = element
  }

  /** @param {PlotFields} fields */
  update({ item }) {
    if (item) this.turn = this.turn.then(() => this.show(item)).catch((error) => showFailure(this.element, error))
  }

  /** @param {string} item */
  async show(item) {
    const old = [...this.element.children]
    const place = this.element.appendChild(document.createElement("div"))
    // Unlike embed_item, this does not mind if the plot has left the page meanwhile.
    const views = await Bokeh.embed.add_document_standalone(Bokeh.Document.from_json(JSON.parse(item)), place)
    this.clear()
    for (const each of old) each.remove()
    this.views = [...views]
  }

  clear() {
    for (const view of this.views.splice(0)) {
      Bokeh.documents.splice(Bokeh.documents.indexOf(view.model.document), 1)
      view.remove()
    }
  }

  dispose() { this.turn.then(() => this.clear()) }
}
