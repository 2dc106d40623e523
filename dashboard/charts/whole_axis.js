// A switch on charts whose axis of scores stops short of 1. It holds for all of them, until the page is reloaded.

const WHOLE_AXIS = { top: 1.05, step: 0.2 }
const switchable = new Set()
let wholeAxes = false

function offerWholeAxis(host, layout) {
  const short = layout.meta?.short ?? []
  if (!short.length) return withdrawWholeAxis(host)
  switchable.add(host)
  host.axisSwitch ??= host.frame.appendChild(element("button", "vc-whole-axis", { textContent: "0–1", onclick: switchAxes }))
  Object.assign(host.axisSwitch, { title: host.words.wholeAxis, ariaPressed: wholeAxes })
  if (!wholeAxes) return
  for (const axis of short.map((name) => layout[name])) {
    Object.assign(axis, { range: [Math.min(axis.range[0], 1 - WHOLE_AXIS.top), WHOLE_AXIS.top], dtick: WHOLE_AXIS.step })
  }
}

function withdrawWholeAxis(host) {
  switchable.delete(host)
  host.axisSwitch?.remove()
  host.axisSwitch = null
}

function switchAxes() {
  wholeAxes = !wholeAxes
  switchable.forEach(request)
}
