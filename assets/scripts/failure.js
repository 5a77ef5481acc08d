/**
 * Puts an exception in drawing in the place of the plot, which would otherwise just freeze.
 * @param {HTMLElement} element @param {unknown} error
 */
export function showFailure(element, error) {
  const notice = element.querySelector(".failure") ?? element.appendChild(document.createElement("p"))
  Object.assign(notice, { className: "notice mistake failure", role: "alert" })
  notice.textContent = `This could not be drawn, through a fault in memexp: ${error}`
  reportError(error)
}
