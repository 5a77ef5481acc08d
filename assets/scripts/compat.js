// Every use of Bokeh's private names. Each has a test that fails when Bokeh changes.

// For every stroke, Bokeh looks for a CSS override. We use none, and it is a third of a frame.
export function skipCssLookups() {
  Bokeh.require("core/visuals/visual").VisualProperties.prototype._get_css_value = () => ""
}

export function loadMathJax() {
  const script = document.createElement("script")
  script.src = "static/js/bokeh-mathjax.min.js"
  document.head.append(script)
  return new Promise((resolve) => {
    script.onload = () => resolve(Bokeh.require("models/text/mathjax/index"))
  })
}
