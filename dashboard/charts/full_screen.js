// Lets one map of a row fill the screen. It is the same plot, moved into a dialog, so it keeps its zoom and its updates.

const BOLDER = 1.6 // Of dots and lines.

function element(name, className, settings = {}) {
  return Object.assign(document.createElement(name), { className }, settings)
}

function axisSuffix(number) {
  return number ? String(number + 1) : ""
}

// A button in the upper left corner of each map. Those of the lessons have it below, since their cells are counted.
function offerFullScreen(host) {
  if (host.full) return
  const maps = host.plot.layout.meta?.maps ?? []
  host.openers ??= []
  for (const spare of host.openers.splice(maps.length)) spare.remove()
  maps.forEach(({ title }, number) => {
    const onclick = () => openFullScreen(host, number)
    const opener = (host.openers[number] ??= host.frame.appendChild(element("button", "vc-enlarge", { onclick })))
    const [x, y] = ["xaxis", "yaxis"].map((axis) => host.plot._fullLayout[axis + axisSuffix(number)])
    const top = host.plot.layout.meta.aspect ? y._offset : y._offset + y._length
    opener.title = opener.ariaLabel = [host.words.fullScreen, title].filter(Boolean).join(" · ")
    Object.assign(opener.style, { left: `${x._offset}px`, top: `${top}px` })
  })
}

function openFullScreen(host, number) {
  const dialog = element("dialog", "vc-full", { ariaLabel: host.words.fullScreen })
  const parts = ["heading", "player", "tabs", "stage", "legend"]
  const [heading, player, tabs, stage, legend] = parts.map((part) => element("div", `vc-full-${part}`))
  const close = element("button", "", { textContent: host.words.close, autofocus: true, onclick: () => dialog.close() })
  const header = element("header", "")
  header.append(heading, player, tabs, close)
  stage.append(host.plot)
  dialog.append(header, stage, legend, element("p", "vc-small", { textContent: host.words.zoom }))
  host.full = { number, heading, player, tabs, stage, legend }
  const size = new ResizeObserver(() => request(host))
  const page = new MutationObserver(() => copyPageHead(host))
  size.observe(stage)
  page.observe(host.frame.closest("[data-testid=stMain]"), { subtree: true, childList: true, characterData: true, attributeFilter: ["disabled"] })
  host.leaveFullScreen = () => {
    size.disconnect()
    page.disconnect()
    host.full = null
  }
  dialog.onclose = () => {
    host.leaveFullScreen()
    host.frame.prepend(host.plot)
    dialog.remove()
    drawAnew(host)
  }
  host.frame.appendChild(dialog).showModal()
  drawAnew(host)
}

// Zooming out returns to the ranges that a plot began with. So it begins with the whole map, and is zoomed afterwards.
async function drawAnew(host) {
  const { plot } = host
  const before = plot.layout
  Plotly.purge(plot)
  waiting.add(host)
  await draw(host)
  if (!before?.meta.aspect || plot.layout?.uirevision !== before.uirevision) return
  Plotly.relayout(plot, Object.fromEntries(rangesOf(before, plot.layout).map(([axis, range]) => [`${axis}.range`, range])))
}

// For each axis of `layout`, the range that is `shown`.
function rangesOf(shown, layout) {
  const axes = Object.keys(layout).filter((key) => /^[xy]axis/.test(key))
  return axes.map((axis) => [axis, [...shown[`${axis[0]}axis`].range]])
}

// Plotly itself keeps only a zoom that the visitor made on the very same plot.
function keepZoom(host, layout) {
  if (!layout.meta?.aspect) return
  const shown = host.plot.layout
  if (shown?.uirevision === layout.uirevision) {
    for (const [axis, range] of rangesOf(shown, layout)) layout[axis].range = range
  } else {
    // Zooming out would return to the previous extent. Only a visitor who comes to zoom waits for a new plot.
    host.frame.onpointerenter = shown ? () => drawAnew(host) : null
  }
}

// Changes the figure so that it shows the chosen map alone, as large as the dialog allows.
function fillScreen(host, figure) {
  const { layout, config } = figure
  const { full } = host
  const { maps, period } = layout.meta
  full.number = Math.min(full.number, maps.length - 1)
  full.period = period
  copyPageHead(host)
  showTabs(host, maps)
  full.legend.innerHTML = maps[full.number].legend
  keepOneMap(figure, axisSuffix(full.number))
  keepZoom(host, layout)
  for (const { marker, line } of figure.data) {
    if (marker?.size > 0) marker.size *= BOLDER
    if (line?.width) line.width *= BOLDER
  }
  for (const note of layout.annotations) if (note.font?.size) note.font.size += 5
  Object.assign(layout, { width: full.stage.clientWidth, height: full.stage.clientHeight })
  layout.margin.t += 8
  layout.dragmode ||= "zoom"
  config.scrollZoom = true
}

function keepOneMap(figure, suffix) {
  const { layout } = figure
  const moved = (part, keys) => {
    for (const key of keys) if (part[key]) part[key] = part[key].replace(/\d+/, "")
    return part
  }
  const isOnIt = (reference) => reference.split(" ")[0] === `x${suffix}`
  const kept = (parts = []) =>
    parts.filter((part) => isOnIt(part.xref) || part.name === "mark").map((part) => moved(part, ["xref", "yref", "axref", "ayref"]))
  figure.data = figure.data.filter((trace) => isOnIt(trace.xaxis)).map((trace) => moved(trace, ["xaxis", "yaxis"]))
  Object.assign(layout, { images: kept(layout.images), annotations: kept(layout.annotations) })
  for (const key of Object.keys(layout)) if (/^[xy]axis\d/.test(key)) delete layout[key]
  layout.xaxis.domain = [0, 1]
  layout.yaxis.constraintoward = "middle"
}

function showTabs(host, maps) {
  const { tabs } = host.full
  const titles = maps.length > 1 ? maps.map(({ title }) => title) : []
  matchChildren(tabs, titles, "button", (title, tab, number) => {
    const onclick = () => {
      host.full.number = number
      request(host)
    }
    Object.assign(tab, { onclick, textContent: title, ariaPressed: number === host.full.number })
  })
}

function copyPageHead(host) {
  copyPageTitle(host)
  copyPlayer(host)
}

// The dialog covers the title that says what the map is of. Maps of one period among several state their own.
function copyPageTitle({ full }) {
  const title = document.querySelector(".vc-title:not(.vc-full *)")?.cloneNode(true)
  if (!title) return
  if (full.period) title.querySelector(".vc-details").textContent = full.period
  if (!title.isEqualNode(full.heading.firstChild)) full.heading.replaceChildren(title)
}

// It also covers previous, play and next, so it has buttons that press them.
function copyPlayer({ full }) {
  const groups = [...document.querySelectorAll("[class*=st-key-steps_]")]
  matchChildren(full.player, groups, "div", (group, copy) => {
    copy.dataset.label = group.querySelector(".vc-stated")?.textContent ?? ""
    const buttons = [...group.querySelectorAll("button")].filter((each) => each.offsetParent)
    matchChildren(copy, buttons, "button", copyButton)
  })
}

function copyButton(original, copy) {
  const icon = original.querySelector("[data-testid=stIconMaterial]")
  const label = original.querySelector("p")?.textContent
  if (icon && icon.textContent !== copy.textContent) copy.replaceChildren(icon.cloneNode(true))
  Object.assign(copy, { title: label, ariaLabel: label, ariaDisabled: original.disabled, onclick: () => original.click() })
}

// One child for each item. Those that are there stay, and so keep the focus.
function matchChildren(parent, items, name, fill) {
  while (parent.children.length > items.length) parent.lastChild.remove()
  items.forEach((item, number) => fill(item, parent.children[number] ?? parent.appendChild(element(name, "")), number))
}
