// The Panel server as the page's host: app/hosts/server/connection.py is the other end.
import { followServer } from "./connection.js"
import { connect } from "./page.js"

addEventListener("connected", ({ detail: model }) => {
  followServer()
  let turn = 0  // makes a repeated message a change
  const receive = connect((text) => { model.tags = [turn++, text] })
  model.document.on_message("update", receive)
}, { once: true })
