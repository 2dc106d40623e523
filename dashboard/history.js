// One entry in the browser's history for each action, so that one Back undoes it.
// Streamlit adds one whenever the link changes: three on the way to another page, and one for each period played.

if (!Object.hasOwn(history, "pushState")) {
  let acted = false
  for (const type of ["pointerup", "click", "keydown", "change"]) addEventListener(type, () => (acted = true), true)
  history.pushState = (...entry) => {
    History.prototype[acted ? "pushState" : "replaceState"].apply(history, entry)
    acted = false
  }
}
