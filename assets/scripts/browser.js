// The page's line to its browser: frame receipts, the address bar, keys, a lost connection.
export function render({ model }) {
  skipCssLookups()
  settleEachPatch(Bokeh.documents[0])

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

  if (sessionStorage.reconnected) {
    sessionStorage.removeItem("reconnected")
    const banner = announce(BACK, "#17466e")
    banner.addEventListener("click", () => banner.remove())
    setTimeout(() => banner.remove(), 12000)
  }
  Bokeh.documents[0].on_event("connection_lost", waitForServer)
}

const GONE = "The server has stopped, or cannot be reached. This page will reload when it is back."
const BACK = "The server is back. The settings are restored and runs begin anew; pins and uploads are lost."
let waiting = false

function waitForServer() {
  if (waiting) return
  waiting = true
  // Leaving the page also closes the connection, and needs no banner.
  setTimeout(() => {
    announce(GONE, "#8a3800").style.boxShadow = "0 0 0 100vmax rgb(128 128 128 / 55%)"
  }, 500)
  setInterval(async () => {
    const reply = await fetch("health", { cache: "no-store" }).catch(() => null)
    if (!reply?.ok) return
    sessionStorage.reconnected = true
    location.reload()
  }, 2000)
}

function announce(text, colour) {
  const banner = document.createElement("div")
  banner.role = "alert"
  banner.textContent = text
  banner.style = `position: fixed; inset: auto 0 0; z-index: 9999; padding: 16px;
    text-align: center; background: ${colour}; color: white`
  return document.body.appendChild(banner)
}
