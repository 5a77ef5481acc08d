// The theme and the side panel. This runs before the page is first painted.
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
