// Tells the server which browser this is. Local storage, unlike a cookie, is not shared with other ports of the host.

const SECRET = "verifcore-secret"
const REMOVALS = "verifcore-removals"

function newSecret() {
  return Array.from(crypto.getRandomValues(new Uint8Array(32)), (byte) => byte.toString(16).padStart(2, "0")).join("")
}

function identity(needed) {
  try {
    if (needed && !/^[0-9a-f]{64}$/.test(localStorage.getItem(SECRET))) localStorage.setItem(SECRET, newSecret())
    const secret = localStorage.getItem(SECRET)
    return secret && { secret, stored: true }
  } catch {
    return needed && { secret: newSecret(), stored: false }
  }
}

export default function ({ data, setStateValue }) {
  const found = !data.known && identity(data.needed)
  if (found) setStateValue("identity", found)
  try {
    if (data.removal) localStorage.setItem(REMOVALS, data.removal)
  } catch {} // Without storage, no other tab has these files.
  // The browser's other tabs hear of a removal, and stop showing the files.
  const listen = (event) => event.key == REMOVALS && setStateValue("removal", event.newValue)
  addEventListener("storage", listen)
  return () => removeEventListener("storage", listen)
}
