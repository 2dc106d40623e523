// The browser keeps the time, so it sees every step, and a hidden tab, which gets no frames, asks for none.

let timer
export default function ({ setTriggerValue }) {
  const mine = (timer = setTimeout(() => requestAnimationFrame(() => mine === timer && setTriggerValue("due", true)), 1000))
  return () => { if (mine === timer) timer = null }
}
