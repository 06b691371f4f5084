// What the browser keeps between visits. Where it may keep nothing, the page works and forgets.

export function recall(name) {
  try {
    return JSON.parse(localStorage.getItem(`ifc-bridge.${name}`));
  } catch {
    return null;
  }
}

export function remember(name, value) {
  try {
    localStorage.setItem(`ifc-bridge.${name}`, JSON.stringify(value));
  } catch {
    // Storage is barred or full.
  }
}
