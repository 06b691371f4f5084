// Asks for a token, which the server exchanges for a cookie. The page keeps no copy.

import { Refusal, call } from "./api.js";
import { el, fill, heading, notice } from "./dom.js";
import { say } from "./words.js";

export function showLogin(node, onDone) {
  const input = el("input", { id: "token", type: "password", autocomplete: "current-password", required: true });
  const fault = el("div");
  async function onsubmit(event) {
    event.preventDefault();
    const token = input.value.trim();
    try {
      if (!/^[ -~]+$/.test(token)) throw new Refusal("token"); // no header could hold it
      await call("session", { method: "POST", headers: { Authorization: `Bearer ${token}` } });
      onDone();
    } catch (error) {
      fill(fault, notice("error", error.message));
      input.select();
    }
  }
  const why = say(
    "This server needs an access key (a token). Ask whoever runs it for yours.",
    "Este servidor pide una clave de acceso (un token). Solicite la suya a quien lo administra.",
  );
  fill(
    node,
    el(
      "form.card.login",
      { onsubmit },
      heading(say("Log in", "Ingresar")),
      el("p.soft", {}, why),
      el("div.field", {}, el("label", { for: "token" }, say("Access key", "Clave de acceso")), input),
      fault,
      el("button.button.primary", {}, say("Log in", "Ingresar")),
    ),
  );
}
