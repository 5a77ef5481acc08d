"""A plain static host, and the site's Python in a real browser. The benchmark uses them too."""

import json
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

_WORKER = """
onmessage = async ({ data: { assets, source, call } }) => {
  try {
    if (source) {
      self.python = await (await import(`${assets}/site/loading.js`)).loadPython(() => {})
      ;(await import(`${assets}/site/python.js`)).importHost(python, "tab")
      python.runPython("import gc; gc.enable()")
      python.runPython(source)
    }
    postMessage({ answer: python.runPython(call) })
  } catch (error) {
    postMessage({ error: String(error) })
  }
}
"""
_ASK = """([script, message]) => new Promise((resolve) => {
  const file = new Blob([script], { type: "text/javascript" })
  window.worker ??= new Worker(URL.createObjectURL(file), { type: "module" })
  worker.onmessage = ({ data }) => resolve(data)
  worker.postMessage(message)
})"""


class _Files(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def send_head(self):
        self.server.asked.append(self.path)
        return super().send_head()


class StaticHost(ThreadingHTTPServer):
    """Serves a site below the root, under the name of its folder. It lists what was `asked`."""

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), partial(_Files, directory=folder.parent))
        self.folder, self.asked = folder, []
        self.url = f"http://127.0.0.1:{self.server_port}/{folder.name}/"
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def __exit__(self, *exception):
        self.shutdown()
        self.server_close()

    def handle_error(self, *_):
        """A tab may close in the middle of a download."""


class BrowserPython:
    """Calls the functions of `experiments.py` with the Python and the kernels of a site."""

    def __init__(self, browser, host):
        self.page = browser.new_page()
        self.page.goto(host.url + "manual/index.html")
        source = Path(__file__).with_name("experiments.py").read_text("utf-8")
        self._ask(
            assets=host.url + next(host.folder.glob("assets-*")).name, source=source, call="0"
        )

    def __call__(self, function, *arguments):
        call = f"json.dumps({function.__name__}(*json.loads({json.dumps(arguments)!r})))"
        return json.loads(self._ask(call=f"import json; {call}"))

    def _ask(self, **message):
        reply = self.page.evaluate(_ASK, [_WORKER, message])
        assert "error" not in reply, reply["error"]
        return reply["answer"]
