// Every use of Bokeh's private names. Each has a test that fails when Bokeh changes.

// For every stroke, Bokeh looks for a CSS override. We use none, and it is a third of a frame.
function skipCssLookups() {
  Bokeh.require("core/visuals/visual").VisualProperties.prototype._get_css_value = () => ""
}

// Panel's React widgets write each new value back in an effect. If that runs after the server's
// next patch, the older value returns as though the viewer had entered it. React runs the effects
// of a "change" event without delay, so every patch is applied during one.
function settleEachPatch(page) {
  const apply = page.apply_json_patch.bind(page)
  page.apply_json_patch = (...patch) => {
    const target = new EventTarget()
    target.addEventListener("change", () => apply(...patch))
    target.dispatchEvent(new Event("change"))
  }
}

function loadMathJax() {
  const script = document.createElement("script")
  script.src = "static/js/bokeh-mathjax.min.js"
  document.head.append(script)
  return new Promise((resolve) => {
    script.onload = () => resolve(Bokeh.require("models/text/mathjax/index"))
  })
}
