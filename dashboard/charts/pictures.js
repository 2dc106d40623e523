// Most changes leave the axes and lines of maps as they are. Their pictures are then replaced without asking Plotly,
// which would draw everything again. The values that hovering tells are given to it only when the pointer arrives.

const XLINK = "http://www.w3.org/1999/xlink"

// All of a figure of maps that only Plotly can change, as text. Other charts have none.
function surroundings({ data, layout, config }) {
  if (!layout.meta?.maps) return null
  const images = layout.images.map((image) => ({ ...image, source: null }))
  const annotations = layout.annotations.map((note) => (note.name === "outcome" ? { ...note, text: null } : note))
  return JSON.stringify([data.map(withoutHover), { ...layout, images, annotations, meta: null }, config])
}

// An empty trace stays in its place, since an axis without a trace is not drawn.
function withoutHover(trace) {
  const { type, opacity, xaxis, yaxis } = trace
  return type === "heatmap" && opacity === 0 ? { type: "scatter", x: [null], y: [null], xaxis, yaxis } : trace
}

function adoptPictures(plot, { images, annotations, meta }) {
  Object.assign(plot.layout, { images, annotations, meta })
}

// Also needed after Plotly has drawn: it does not know that they were replaced, and may think them unchanged.
function showPictures(plot) {
  const { images, annotations, meta } = plot.layout
  for (const image of plot.querySelectorAll(".imagelayer image")) {
    const { source } = images[image.__data__._index]
    if (image.getAttributeNS(XLINK, "href") !== source) image.setAttributeNS(XLINK, "href", source)
  }
  const title = annotations.findIndex((note) => note.name === "outcome")
  const bold = plot.querySelector(`.annotation[data-index="${title}"] tspan`)
  // Even if it is the same: a slider that is ahead takes this as its sign to repaint.
  if (bold) bold.textContent = meta.steps.titles[meta.steps.drawn]
}
