// Heights are given for a window of 1366 × 768, and grow with a larger one.

const USUAL_WINDOW = { width: 1366, height: 768 }
const NOT_GROWING = { width: 320, height: 260 } // The sidebar; the header, the title and the slider.
const ACROSS_THE_PAGE = 0.7
const NARROWEST_LABELLED_MAP = 175

function growth() {
  const along = (side, size) => (size - NOT_GROWING[side]) / (USUAL_WINDOW[side] - NOT_GROWING[side])
  return Math.max(1, Math.min(along("width", innerWidth), along("height", innerHeight)))
}

function grown(height) {
  return Math.round(height * growth())
}

function fitToPage(host, layout) {
  const { frame, width } = host
  keepZoom(host, layout)
  layout.width = width
  // A chart across the whole page stands beside nothing, and would only grow out of sight.
  if (layout.meta?.maps || width < ACROSS_THE_PAGE * innerWidth) layout.height = grown(layout.height)
  if (layout.meta?.aspect) fitMaps(layout)
  frame.style.height = `${layout.height}px`
}

function fitMaps(layout) {
  const { width, margin: { l, r, t, b } } = layout
  layout.height = Math.min(layout.height, Math.ceil((width - l - r) / layout.meta.aspect) + t + b)
  const others = Object.keys(layout).filter((key) => /^xaxis\d/.test(key))
  for (const key of others) layout[key].showticklabels = width > NARROWEST_LABELLED_MAP * (others.length + 1)
}
