// The page's line to its browser: frame receipts, the address bar, keys, a lost connection.
export function render({ model }) {
  // For every stroke, Bokeh looks for a CSS override. We use none, and it is a third of a frame.
  Bokeh.require("core/visuals/visual").VisualProperties.prototype._get_css_value = () => ""

  // A hidden tab gets no animation frames, so it sends no receipts and costs the server nothing.
  const acknowledge = () => {
    const frame = model.frame
    requestAnimationFrame(() => requestAnimationFrame(() => { model.drawn = frame }))
  }
  const showAddress = () => {
    if (model.query !== null) history.replaceState(null, "", location.pathname + model.query)
    const theme = new URLSearchParams(location.search).get("theme")
    if (theme) sessionStorage.theme = theme  // for the next page, whose link does not name it
  }
  model.on("frame", acknowledge)
  model.on("query", showAddress)
  acknowledge()
  showAddress()
  model.prefers_dark = sessionStorage.theme
    ? sessionStorage.theme == "dark" : matchMedia("(prefers-color-scheme: dark)").matches
  model.narrow = matchMedia("(max-width: 600px)").matches

  // Material's select opens on a click alone.
  document.addEventListener("keydown", (event) => {
    const [target] = event.composedPath()
    if (target.role == "combobox" && ["Enter", " ", "ArrowDown", "ArrowUp"].includes(event.key)) {
      event.preventDefault()
      target.click()
    }
  })

  Bokeh.documents[0].on_event("connection_lost", () => {
    if (document.querySelector("#connection-lost")) return
    const banner = document.createElement("div")
    banner.id = "connection-lost"
    banner.role = "alert"
    banner.textContent = "The server has stopped. This page will come back, in the same state, when it does."
    banner.style = `position: fixed; inset: 0 0 auto; z-index: 9999; padding: 20px;
      text-align: center; background: #8a3800; color: white`
    // Leaving the page also closes the connection, and needs no banner.
    setTimeout(() => document.body.append(banner), 500)
    setInterval(async () => {
      const reply = await fetch("health", { cache: "no-store" }).catch(() => null)
      if (reply?.ok) location.reload()
    }, 2000)
  })
}
