// The frame of the page, and which view each address shows.

import { call, insist, session } from "./api.js";
import { button, el, fill, heading, notice } from "./dom.js";
import { showJob } from "./job.js";
import { showJobs } from "./jobs.js";
import { showLogin } from "./login.js";
import { forgetDraft, showNewJob } from "./new-job.js";
import { LANGUAGES, lang, say, speak } from "./words.js";

// Each view is given its node, a signal that aborts when the user leaves, and the job's id.
const ROUTES = [
  [/^#\/jobs\/([\w-]+)\/again$/, showNewJob],
  [/^#\/jobs\/([\w-]+)$/, showJob],
  [/^#\/jobs$/, showJobs],
  [/^/, showNewJob],
];

let visit = new AbortController();

async function show({ focus = null } = {}) {
  visit.abort();
  visit = new AbortController();
  const { signal } = visit;
  const node = el("div");
  document.documentElement.lang = lang;
  fill(document.getElementById("view"), node);
  drawTop();
  try {
    Object.assign(session, await insist("session", { signal }));
    drawTop();
    if (focus) focusOnceDrawn(focus, signal);
    const [pattern, view] = ROUTES.find(([own]) => own.test(location.hash));
    if (session.logged_in) await view(node, signal, pattern.exec(location.hash)[1]);
    else showLogin(node, () => show({ focus: "h1" }));
  } catch (error) {
    if (signal.aborted) return;
    if (!error.code) console.error(error);
    node.className = "narrow";
    fill(node, heading(say("This cannot be shown", "No se puede mostrar")), notice("error", error.message));
  }
}

/** A screen reader and the keyboard start from the new view's heading. */
function focusOnceDrawn(selector, signal) {
  const attempt = () => {
    const target = document.querySelector(selector);
    if (target || signal.aborted) observer.disconnect();
    if (!signal.aborted) target?.focus({ preventScroll: true });
  };
  const observer = new MutationObserver(attempt);
  observer.observe(document.body, { childList: true, subtree: true });
  attempt();
}

function drawTop() {
  const link = (href, text) => el("a", { href, "aria-current": (location.hash || "#/") === href && "page" }, text);
  const languages = Object.entries(LANGUAGES).map(([code, name]) => {
    const choose = () => {
      speak(code);
      show({ focus: "#top [aria-pressed=true]" });
    };
    return el("button", { type: "button", lang: code, "aria-pressed": String(code === lang), onclick: choose }, name);
  });
  const logOut = async () => {
    await call("session", { method: "DELETE" }).catch(() => null); // `show` tells of a lost server
    forgetDraft();
    show({ focus: "h1" });
  };
  fill(
    document.getElementById("top"),
    el("a.brand", { href: "#/" }, el("img", { src: "static/icon.svg", alt: "", width: 26, height: 26 }), "ifc-bridge"),
    el(
      "nav",
      {},
      session.logged_in && [
        link("#/", say("New job", "Nuevo trabajo")),
        link("#/jobs", say("Earlier jobs", "Trabajos anteriores")),
      ],
      session.logged_in && session.tokens && button(say("Log out", "Salir"), logOut, "plain"),
    ),
    el("div.languages", { role: "group", "aria-label": say("Language", "Idioma") }, languages),
  );
}

addEventListener("hashchange", () => {
  scrollTo(0, 0);
  show({ focus: "h1" });
});
addEventListener("loggedout", () => show({ focus: "h1" }));
// Otherwise the browser would leave the page to show a dropped file.
for (const type of ["dragover", "drop"]) {
  addEventListener(type, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
}
show();
