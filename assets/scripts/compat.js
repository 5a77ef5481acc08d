// Every use of Bokeh's private names. Each has a test that fails when Bokeh changes.

// For every stroke, Bokeh looks for a CSS override. For every label, it asks for the size of the type.
// We use neither, and they are half of a frame's time.
export function skipStyleLookups() {
  Object.defineProperty(Bokeh.require("models/plots/plot_canvas").PlotView.prototype, "base_font_size", { value: 13 })
  Bokeh.require("core/visuals/visual").VisualProperties.prototype._get_css_value = () => ""
}

/** @returns {Promise<{ mathml2svg(mathml: string): HTMLElement }>} */
export function loadMathJax() {
  const script = document.createElement("script")
  script.src = "static/js/bokeh-mathjax.min.js"
  document.head.append(script)
  return new Promise((resolve) => {
    script.onload = () => resolve(Bokeh.require("models/text/mathjax/index"))
  })
}
