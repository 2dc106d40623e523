// Reads what `_packed` in __init__.py writes.

const NEW_LINE = 10

function unpacked(data) {
  const first = data.indexOf(NEW_LINE)
  const second = data.indexOf(NEW_LINE, first + 1)
  const [head, text] = new TextDecoder().decode(data.subarray(0, second)).split("\n")
  return { ...JSON.parse(head), text, numbers: data.subarray(second + 1) }
}

// Puts the arrays into the traces, as Plotly's typed arrays.
function withNumbers(part, numbers) {
  if (part?.constructor !== Object) return part
  if (part.checksum !== undefined) return { dtype: "f4", shape: part.shape, bdata: new Uint8Array(numbers.subarray(...part.bytes)).buffer }
  return Object.fromEntries(Object.entries(part).map(([key, value]) => [key, withNumbers(value, numbers)]))
}
