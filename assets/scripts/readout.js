// Markup that changes several times a second. Unlike a pane, it does not lay out the page anew.
export function render({ model, el }) {
  const show = () => { el.innerHTML = model.html }
  model.on("html", show)
  show()

  el.addEventListener("click", async (event) => {
    const button = event.target.closest("[data-action], [data-copy]")
    if (!button) return
    if (button.dataset.action) return model.send_msg(button.dataset.action)
    await copy(button.dataset.copy || location.href)
    button.classList.add("copied")
    setTimeout(() => button.classList.remove("copied"), 1500)
  })
}

async function copy(text) {
  try {
    await navigator.clipboard.writeText(text)
  } catch {
    // Plain HTTP on a network has no clipboard API.
    const area = document.body.appendChild(document.createElement("textarea"))
    area.value = text
    area.select()
    document.execCommand("copy")
    area.remove()
  }
}
