// Shows another threshold in a text or a chart, from what the server put into it. Nothing is scored here.
// Plotly's SVG is changed directly, since asking Plotly to draw takes several frames.

const PICTURE_HEAD = "data:image/png;base64,".length + 44 // The signature and the header, in base64.
const MARKER_WIDTH = 0.8 // Of the distance between two thresholds.
const XLINK = "http://www.w3.org/1999/xlink"
const texts = new WeakMap()
const recoloured = new WeakSet()

// Both return whether the element now shows that threshold.
function repaintText(block, threshold) {
  if (!texts.has(block)) texts.set(block, { steps: new Map(JSON.parse(block.dataset.steps)) })
  const text = texts.get(block)
  if (!text.steps.has(threshold)) return false
  if (text.shown !== threshold) block.innerHTML = text.steps.get(threshold)
  text.shown = threshold
  return true
}

function repaintChart(plot, threshold) {
  const steps = plot.layout?.meta?.steps
  const step = steps?.thresholds.indexOf(threshold) ?? -1
  if (step < 0) return false
  moveMarkers(plot, step - steps.drawn)
  if (steps.titles) retitle(plot, steps.titles[step])
  if (steps.palettes) swapPalette(plot, steps, step)
  if (steps.dots) recolourDots(plot, steps, step)
  return true
}

function named(plot, selector, list, name) {
  return [...plot.querySelectorAll(selector)].filter((part) => plot.layout[list]?.[part.dataset.index]?.name === name)
}

function moveMarkers(plot, places) {
  for (const marker of named(plot, ".shapelayer path", "shapes", "chosen")) {
    if (places) marker.setAttribute("transform", `translate(${(places * marker.getBBox().width) / MARKER_WIDTH})`)
    else marker.removeAttribute("transform")
  }
}

function retitle(plot, title) {
  for (const note of named(plot, ".annotation", "annotations", "outcome")) {
    const bold = note.querySelector("tspan")
    if (bold && bold.textContent !== title) bold.textContent = title
  }
}

function swapPalette(plot, steps, step) {
  const image = [...plot.querySelectorAll(".imagelayer image")].find((each) => each.__data__.name === "outcome")
  if (!image) return
  const own = plot.layout.images.find((each) => each.name === "outcome").source
  const pixels = steps.pixels[Math.floor(step / steps.perPicture)] ?? own.slice(PICTURE_HEAD + steps.palettes[0].length)
  const source = own.slice(0, PICTURE_HEAD) + steps.palettes[step] + pixels
  if (image.getAttributeNS(XLINK, "href") !== source) image.setAttributeNS(XLINK, "href", source)
}

function recolourDots(plot, steps, step) {
  const group = plot.querySelector(".traceoutcome .points")
  if (!group || (step === steps.drawn && !recoloured.delete(group))) return
  if (step !== steps.drawn) recoloured.add(group)
  const { stations, kinds, codes, colours, onTop } = steps.dots
  const dots = [...group.children].map((dot) => {
    const station = stations[dot.__data__.i]
    const code = codes[step][kinds[Math.floor(step / steps.perPicture)][station]]
    return { dot, station, code, raised: onTop.includes(code) }
  })
  dots.sort((a, b) => a.raised - b.raised || a.station - b.station)
  for (const { dot, code } of dots) group.appendChild(dot).style.fill = colours[code]
}
