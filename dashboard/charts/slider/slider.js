// The slider, and the page's state while it is ahead of the server.

const KEY_PAUSE_MS = 250
const STALE = '[data-testid="stMainBlockContainer"] [data-stale="true"]'
const MARKUP = `<span class="vc-term" tabindex="0"></span><div><output aria-hidden="true"></output><input type="range" min="0"></div>`
const sliders = new WeakMap()
let latest // In a change of page or step, the old slider may outlive the new one's start.

class Slider {
  held = false
  unsent = false
  // The last release that the server has not answered. Until it has, what it sends is older than the thumb.
  unanswered = null
  // Whether the page may still show another threshold than the thumb's.
  ahead = false
  // Whether nothing but this slider has made the page stale. Otherwise what is stale may be of another case.
  onlyChange = false

  constructor(parent) {
    this.root = parent.appendChild(Object.assign(document.createElement("div"), { className: "vc-slider" }))
    this.root.innerHTML = MARKUP
    this.input = this.root.querySelector("input")
    this.listening = new AbortController()
    const on = (target, types, act) => {
      for (const type of types) target.addEventListener(type, act, { capture: true, signal: this.listening.signal })
    }
    on(window, ["pointerdown", "keydown"], (event) => this.press(event))
    on(window, ["pointerup", "pointercancel"], () => this.release(0))
    on(this.input, ["blur"], () => this.release(0))
    on(this.input, ["keyup"], () => this.release(KEY_PAUSE_MS))
    on(this.input, ["change"], () => this.held || this.release(0))
    on(this.input, ["input"], () => this.move())
    this.watcher = new MutationObserver(() => this.ahead && this.repaint())
    const page = parent.closest('[data-testid="stMainBlockContainer"]')
    this.watcher.observe(page, { subtree: true, childList: true, attributeFilter: ["data-stale"] })
  }

  get value() {
    return this.data.values[this.input.valueAsNumber]
  }

  get leading() {
    return Boolean(this.unanswered || this.unsent || (this.held && this.ahead))
  }

  receive(data, send) {
    if (this.unanswered === data.answers) this.unanswered = null
    if (data.rest !== this.data?.rest) this.onlyChange = false
    const value = this.leading && data.values.includes(this.value) ? this.value : data.value
    Object.assign(this, { data, send })
    this.input.max = data.values.length - 1
    this.input.value = data.values.indexOf(value)
    this.input.ariaLabel = data.label
    Object.assign(this.root.firstChild, { textContent: data.label }).dataset.tip = data.about
    this.show()
  }

  press(event) {
    if (event.target === this.input) {
      this.held = true
      clearTimeout(this.pause)
    } else {
      this.onlyChange = false
    }
  }

  move() {
    this.ahead = this.unsent = true
    this.show()
  }

  release(pause) {
    this.held = false
    clearTimeout(this.pause)
    if (pause) this.pause = setTimeout(() => this.release(0), pause)
    if (pause || !this.unsent) return
    this.unsent = false
    if (this.unanswered || this.value !== this.data.value) {
      this.unanswered = Math.random()
      this.onlyChange ||= !document.querySelector(STALE)
      this.send("move", { value: this.value, id: this.unanswered })
    }
    this.repaint()
  }

  show() {
    const place = this.input.valueAsNumber
    this.root.querySelector("output").textContent = this.input.ariaValueText = this.data.labels[place]
    this.root.style.setProperty("--place", place / this.input.max)
    this.repaint()
  }

  repaint() {
    if (this !== latest) return
    if (!this.leading && !document.querySelector(STALE)) this.ahead = this.onlyChange = false
    const threshold = this.data.amounts[this.input.valueAsNumber]
    for (const part of document.querySelectorAll("[data-steps], .js-plotly-plot")) {
      const outdated = !this.onlyChange && part.closest(STALE)
      const follows = !outdated && (part.dataset.steps ? repaintText : repaintChart)(part, threshold)
      part.toggleAttribute("data-follows", follows)
    }
    document.body.toggleAttribute("data-ahead", this.ahead)
    this.watcher.takeRecords()
  }

  remove() {
    this.listening.abort()
    this.watcher.disconnect()
    clearTimeout(this.pause)
    if (this === latest) document.body.removeAttribute("data-ahead")
  }
}

export default function ({ parentElement, data, setStateValue }) {
  if (!sliders.has(parentElement)) sliders.set(parentElement, (latest = new Slider(parentElement)))
  const slider = sliders.get(parentElement)
  slider.receive(data, setStateValue)
  return () => slider.remove()
}
