// Markup that changes several times a second. Unlike a pane, it does not lay out the page anew.
export function render({ model, el }) {
  const show = () => { el.innerHTML = model.html }
  model.on("html", show)
  show()
}
