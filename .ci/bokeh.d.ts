// The names of BokehJS that assets/scripts use. Its own declarations would bring all of BokehJS.

/** A model, view or document. Its members are not checked. */
type BokehObject = any
type BokehClass = new (attributes: object) => BokehObject

declare const Bokeh: {
  BoxAnnotation: BokehClass
  ColumnDataSource: BokehClass
  CustomJSHover: BokehClass
  CustomJSTickFormatter: BokehClass
  CustomJSTicker: BokehClass
  Grid: BokehClass
  HoverTool: BokehClass
  LogTickFormatter: BokehClass
  Range1d: BokehClass
  Plotting: {
    figure(attributes: object): BokehObject
    show(plot: BokehObject, place: HTMLElement): Promise<BokehObject>
  }
  documents: BokehObject[]
  Document: { from_json(json: object): BokehObject }
  embed: { add_document_standalone(document: BokehObject, place: HTMLElement): Promise<Iterable<BokehObject>> }
  require(module: string): BokehObject
}

interface WindowEventMap {
  /** Sent by app/hosts/server/connection.py, with the model that carries the messages. */
  connected: CustomEvent<BokehObject>
}
