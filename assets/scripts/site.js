// A static site as the page's host: Python runs in a worker, with app/hosts/site/tab.py.
import { python } from "../site/start.js"
import { connect } from "./page.js"

const receive = connect(python.send)
python.receive = (text) => {
  python.receive = receive
  receive(text)
  keepOffline()  // only now, so that nothing is downloaded twice
}

/** A browser has no service worker over plain HTTP, and may refuse one. The site then needs its host. */
function keepOffline() {
  navigator.serviceWorker?.register("offline.js").catch(console.warn)
}

// A newer version has replaced the files that this page may still ask for.
if (navigator.serviceWorker?.controller) navigator.serviceWorker.oncontrollerchange = () => location.reload()
