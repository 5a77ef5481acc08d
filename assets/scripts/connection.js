// What a viewer sees when the server goes away, and when it comes back.
const GONE = "The server has stopped, or cannot be reached. This page will reload when it is back."
const BACK = "The server is back. Settings, pins, uploads and finished points are restored; runs begin anew."
let waiting = false

export function followServer() {
  if (sessionStorage.reconnected) {
    sessionStorage.removeItem("reconnected")
    const banner = announce(BACK, "#17466e")
    banner.addEventListener("click", () => banner.remove())
    setTimeout(() => banner.remove(), 12000)
  }
  Bokeh.documents[0].on_event("connection_lost", waitForServer)
}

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

/** @param {string} text @param {string} colour */
function announce(text, colour) {
  const banner = document.createElement("div")
  banner.role = "alert"
  banner.textContent = text
  banner.style = `position: fixed; inset: auto 0 0; z-index: 9999; padding: 16px;
    text-align: center; background: ${colour}; color: white`
  return document.body.appendChild(banner)
}
