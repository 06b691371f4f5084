// The only way that nodes are made. Strings become text nodes, so nothing that a user named can be markup.

import { say } from "./words.js";

/** `el("a.button", { href, onclick }, "text", node)`. Attributes and children that are null or false are left out. */
export function el(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  if (classes.length) node.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value != null && value !== false) node.setAttribute(name, value === true ? "" : value);
  }
  return fill(node, ...children);
}

export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return node;
}

export function button(label, onclick, kind = "", attributes = {}) {
  return el(`button.button${kind && "."}${kind}`, { type: "button", onclick, ...attributes }, label);
}

/** `kind` is error, caution or info. */
export function notice(kind, ...children) {
  return el(`div.notice.${kind}`, { role: kind === "error" ? "alert" : null }, children);
}

/** The view's heading, which also names the tab. */
export function heading(text) {
  document.title = `${text} · ifc-bridge`;
  return el("h1", { tabindex: -1 }, text);
}

/** Resolves to whether the user agrees. */
export function confirmed(question, consequence, agreement) {
  const dialog = el(
    "dialog",
    { "aria-labelledby": "question" },
    el("h2", { id: "question" }, question),
    el("p", {}, consequence),
    el(
      "div.actions",
      {},
      button(say("Keep it", "Conservarlo"), () => dialog.close(), "", { autofocus: true }),
      button(agreement, () => dialog.close("yes"), "danger"),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    });
  });
}

export function save(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/toml" }));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
