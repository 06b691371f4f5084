// Nodes, colours, and the unpacking of what packing.py packs.

/** Children that are strings become text. A property named on... is a listener. */
function make(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...children);
  return node;
}

function button(text, onclick, label) {
  return make("button", { type: "button", onclick, ...(label && { title: label, "aria-label": label }) }, text);
}

/** Blocks of the report, which the program printed with every text escaped. */
function printed(html) {
  const node = make("div", { class: "ifcx-text" });
  node.innerHTML = html;
  return node;
}

function swatch(shade) {
  const node = make("i", { class: "ifcx-swatch" });
  node.style.background = shade.colour;
  node.style.opacity = Math.max(shade.opacity, 0.5);
  return node;
}

const rgb = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16) / 255);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

function inflated(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = binary.charCodeAt(k);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")));
}

/** Row after row. Whole numbers come as such. */
async function unpacked({ columns, grain, bytes }) {
  const planes = new Uint8Array(await inflated(bytes).arrayBuffer());
  const count = planes.length / 4;
  const values = grain === 1 ? new Int32Array(count) : new Float32Array(count);
  for (let column = 0, k = 0; column < columns; column++) {
    for (let at = column, sum = 0; at < count; at += columns, k++) {
      const step = planes[k] | (planes[count + k] << 8) | (planes[2 * count + k] << 16) | (planes[3 * count + k] << 24);
      sum += (step >>> 1) ^ -(step & 1);
      values[at] = sum * grain;
    }
  }
  return values;
}

/** An object of packed arrays, or of such objects. */
async function allUnpacked(group) {
  const entries = Object.entries(group).map(async ([name, own]) => [
    name,
    await ("bytes" in own ? unpacked(own) : allUnpacked(own)),
  ]);
  return Object.fromEntries(await Promise.all(entries));
}

function remembered(work) {
  const known = new Map();
  return (key) => {
    if (!known.has(key)) known.set(key, work(key));
    return known.get(key);
  };
}
