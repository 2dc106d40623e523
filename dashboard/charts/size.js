// Heights are given for a window of 1366 × 768, and grow with a larger one.

const USUAL_WINDOW = { width: 1366, height: 768 }
const NOT_GROWING = { width: 320, height: 260 } // The sidebar; the header, the title and the slider.
const ACROSS_THE_PAGE = 0.7
const NARROWEST_LABELLED_MAP = 160
const SMALLEST_MAP = { bare: 120, written: 180 } // The side of a square of the same area, without and with words on it.
const NARROWEST_WITH_SIDE_LEGEND = 420
const SMALLEST_TITLE = 10
const MERIDIAN_LABEL = 38
const MOST_TEXT_GROWTH = 1.2
const LEGEND_LINE = 19
const ruler = document.createElement("canvas").getContext("2d")

function growth() {
  const along = (side, size) => (size - NOT_GROWING[side]) / (USUAL_WINDOW[side] - NOT_GROWING[side])
  return Math.max(1, Math.min(along("width", innerWidth), along("height", innerHeight)))
}

function grown(height) {
  return Math.round(height * growth())
}

function fitToPage(host, { data, layout }) {
  const { frame, width } = host
  keepZoom(host, layout)
  layout.width = width
  // A chart across the whole page stands beside nothing, and would only grow out of sight.
  if (layout.meta?.maps || width < ACROSS_THE_PAGE * innerWidth) layout.height = grown(layout.height)
  if (layout.meta?.aspect) fitMaps(layout)
  else enlargeText(layout)
  if (layout.showlegend && width < NARROWEST_WITH_SIDE_LEGEND && layout.legend.orientation !== "h") raiseLegend(layout, data)
  frame.style.height = `${layout.height}px`
}

function enlargeText({ font, legend }) {
  for (const each of [font, legend.font]) each.size = Math.round(each.size * Math.min(growth(), MOST_TEXT_GROWTH))
}

function raiseLegend(layout, data) {
  Object.assign(layout.legend, { orientation: "h", x: 0, y: 1, yanchor: "bottom" })
  layout.height += LEGEND_LINE * Math.ceil(data.filter((trace) => trace.showlegend).length / 2)
}

// They arrive in one row, whose greatest height is given, and are laid out in as many as the width calls for.
function fitMaps(layout) {
  const { margin: { l, r, t, b }, meta } = layout
  const count = meta.maps.length
  const room = layout.width - l - r
  const widthOf = (abreast) => (room * (1 - meta.gap * (abreast - 1))) / abreast
  let most = Math.min(count, meta.abreast)
  const longest = Math.max(...meta.maps.map(({ title }) => emsOf(title, layout.font.family)))
  const written = layout.annotations.some((note) => note.text && !note.yref.endsWith("domain"))
  const leastArea = SMALLEST_MAP[written ? "written" : "bare"] ** 2
  const cramped = (width) => width ** 2 / meta.aspect < leastArea || width < longest * SMALLEST_TITLE
  while (most > 2 && cramped(widthOf(most))) most--
  const rows = Math.ceil(count / most)
  const abreast = Math.ceil(count / rows)
  const [width, share] = [widthOf(abreast), widthOf(abreast) / room]
  const height = Math.min(layout.height - t - b, Math.ceil(width / meta.aspect))
  const pitch = t + height + b
  layout.height = rows * pitch
  const inner = layout.height - t - b
  for (let number = 0; number < count; number++) {
    const [x, y] = ["xaxis", "yaxis"].map((axis) => layout[axis + axisSuffix(number)])
    const column = number % abreast
    const left = column * (share + meta.gap)
    const bottom = (rows - 1 - Math.floor(number / abreast)) * pitch
    x.domain = [left, Math.min(left + share, 1)]
    y.domain = [bottom / inner, (bottom + height) / inner]
    x.showticklabels = !column || width > NARROWEST_LABELLED_MAP
    y.showticklabels = !column
    thinMeridians(x, Math.min(width, height * meta.aspect))
  }
  for (const { font } of layout.annotations.filter((note) => note.y === 1 && note.yref.endsWith("domain"))) {
    font.size = Math.min(font.size, Math.max(SMALLEST_TITLE, Math.floor(width / longest)))
  }
}

function thinMeridians(axis, width) {
  const { tickvals, ticktext, range } = axis
  if (tickvals.length < 2) return
  const apart = Math.abs((tickvals[1] - tickvals[0]) / (range[1] - range[0])) * width
  const kept = (_, number) => number % Math.ceil(MERIDIAN_LABEL / apart) === 0
  Object.assign(axis, { tickvals: tickvals.filter(kept), ticktext: ticktext.filter(kept) })
}

function emsOf(title, family) {
  ruler.font = `bold 100px ${family}`
  return ruler.measureText(title).width / 100
}
