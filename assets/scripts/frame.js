// The theme, the side panel and the way to the results by keyboard. This runs before the page is first painted.
{
  const html = document.documentElement
  const asked = new URLSearchParams(location.search).get("theme")
  if (asked) sessionStorage.theme = asked  // for the next page, whose link does not name it
  const dark = sessionStorage.theme ? sessionStorage.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches
  html.classList.toggle("dark", dark)

  addEventListener("DOMContentLoaded", () => {
    document.getElementById("theme")?.addEventListener("click", () => {
      const address = new URL(location.href)
      sessionStorage.theme = html.classList.toggle("dark") ? "dark" : "default"
      address.searchParams.set("theme", sessionStorage.theme)
      history.replaceState(null, "", address)
    })
    const main = document.querySelector("main")
    document.getElementById("skip")?.addEventListener("click", () => main?.focus())
    // Only `main` scrolls, and a browser scrolls only what has the focus.
    addEventListener("keydown", ({ key, target }) => {
      const outside = target instanceof Element && target.matches("body, header *")
      if (outside && (/^(Arrow(Up|Down)|Page(Up|Down)|Home|End)$/.test(key) || (key === " " && target === document.body))) main?.focus()
    })
    const drawer = document.getElementById("drawer")
    if (!drawer) return
    const narrow = matchMedia("(max-width: 600px)")
    /** @param {boolean} wanted */
    const open = (wanted) => { drawer.ariaExpanded = `${wanted}` }
    drawer.onclick = () => open(drawer.ariaExpanded !== "true")
    narrow.onchange = () => open(!narrow.matches)
    open(!narrow.matches)
  })
}
