// Keeps one Plotly plot alive per chart and updates it in place. Charts out of sight are drawn last.

const QUIET_MS = 500

// Whether Plotly has arrived.
const library = new Promise((resolve) => {
  const onerror = () => {
    document.documentElement.classList.add("vc-no-charts")
    resolve(false)
  }
  const script = Object.assign(document.createElement("script"), { onload: () => resolve(true), onerror })
  // Beside the address that was loaded: under a host's base path, the address bar may later lose its last slash.
  script.src = new URL("plotly.min.js", performance.getEntriesByType("navigation")[0].name)
  document.head.append(script)
})
const hosts = new WeakMap()
const waiting = new Set()
let quiet

function drawTheRestLater(delay = QUIET_MS) {
  clearTimeout(quiet)
  quiet = setTimeout(async () => {
    const [host] = waiting
    if (!host) return
    await draw(host)
    drawTheRestLater(30)
  }, delay)
}

function request(host) {
  waiting.add(host)
  if (host.inSight || host.full) draw(host)
  drawTheRestLater()
}

async function draw(host) {
  if (!waiting.delete(host) || !(await library)) return
  const { plot, themed, width } = host
  if (!plot.isConnected || !width) return
  const figure = JSON.parse(host.text)
  const { layout, config } = figure
  const colours = { bgcolor: themed.background, bordercolor: "#8a94a3", font: { color: themed.color } }
  layout.font = { ...layout.font, color: themed.color, family: themed.family }
  layout.hoverlabel = { ...colours, ...layout.hoverlabel }
  layout.modebar = { bgcolor: themed.background, color: "#8a94a3", activecolor: themed.color }
  offerWholeAxis(host, layout)
  if (host.full) fillScreen(host, figure)
  else fitToPage(host, figure)
  // A legend that now wraps would cover the curves. Maps have none, and keep their zoom.
  if (layout.showlegend && plot.layout && plot.layout.width !== width) Plotly.purge(plot)
  const isNew = !plot.on
  const around = surroundings(figure)
  const hovered = host.picking || host.pointed || host.frame.matches(":hover")
  const onlyPictures = Boolean(around) && around === host.around && !isNew && !hovered
  Object.assign(host, { around, lacksHover: Boolean(around) && !hovered })
  try {
    const drawn = onlyPictures ? adoptPictures(plot, layout) : Plotly.react(plot, tracesOf(host, figure), layout, config)
    if (isNew) listen(host)
    offerFullScreen(host)
    await drawn
    if (plot.layout?.meta?.maps) showPictures(plot)
  } catch (error) {
    Plotly.purge(plot) // An empty place is better than the previous choice's numbers.
    console.error(error)
  }
}

function tracesOf({ lacksHover, numbers }, { data }) {
  return data.map((trace) => withNumbers(lacksHover ? withoutHover(trace) : trace, numbers))
}

function listen(host) {
  host.plot.on("plotly_selected", (event) => {
    const shape = event?.lassoPoints ?? event?.range
    if (!shape) return
    const along = (letter) => shape[Object.keys(shape).find((axis) => axis[0] === letter)]
    host.pick({ x: along("x"), y: along("y") })
  })
  host.plot.on("plotly_click", (event) => {
    const point = event.points.find((each) => each.customdata)
    if (point) host.pick({ point: point.customdata })
  })
}

function create(parent) {
  const frame = parent.appendChild(Object.assign(document.createElement("div"), { className: "vc-chart" }))
  const host = { frame, plot: frame.appendChild(document.createElement("div")) }
  frame.addEventListener("pointerover", () => {
    host.pointed = true // A finger is over the frame without `:hover`.
    if (host.lacksHover) request(host)
  })
  frame.addEventListener("pointerleave", () => (host.pointed = false))
  host.sight = new IntersectionObserver((changes) => {
    host.inSight = changes.at(-1).isIntersecting
    if (host.inSight) draw(host)
  })
  host.resized = () => {
    if (frame.clientWidth === host.width && growth() === host.growth) return
    Object.assign(host, { width: frame.clientWidth, growth: growth() })
    request(host)
  }
  host.size = new ResizeObserver(host.resized)
  addEventListener("resize", host.resized)
  host.sight.observe(frame)
  host.size.observe(frame)
  return host
}

export default function ({ parentElement, data, setTriggerValue }) {
  if (!hosts.has(parentElement)) hosts.set(parentElement, create(parentElement))
  const host = hosts.get(parentElement)
  const { height, picking, words, text, numbers } = unpacked(data)
  const theme = getComputedStyle(parentElement)
  const themed = {
    color: theme.getPropertyValue("--st-text-color"),
    background: theme.getPropertyValue("--st-background-color"),
    family: theme.getPropertyValue("--st-font"),
  }
  host.pick = (what) => picking && setTriggerValue("picked", what)
  if (text !== host.text || themed.color !== host.themed.color) {
    Object.assign(host, { text, numbers, themed, words, picking })
    host.frame.style.height ||= `${grown(height)}px`
    request(host)
  }
  return () => {
    waiting.delete(host)
    withdrawWholeAxis(host)
    host.leaveFullScreen?.()
    host.sight.disconnect()
    host.size.disconnect()
    removeEventListener("resize", host.resized)
    window.Plotly?.purge(host.plot)
  }
}
