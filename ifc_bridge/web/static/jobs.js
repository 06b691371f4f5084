// The list of earlier jobs, and what it shares with a job's own view.

import { call, insist, jobPath, pause, session } from "./api.js";
import { button, confirmed, el, fill, heading, notice } from "./dom.js";
import { lang, modeName, moment, say } from "./words.js";

const POLL = 2000; // ms

export function isActive(job) {
  return job.state === "queued" || job.state === "running";
}

/** A job that gave no result is never worded as a structure that fails. */
export function standing(job) {
  const kind = job.state === "done" ? job.verdict : job.code === "cancelled" ? "cancelled" : job.state;
  const words = {
    queued: say("Waiting", "En espera"),
    running: say("Running", "En curso"),
    failed: say("No result", "Sin resultado"),
    cancelled: say("Cancelled", "Cancelado"),
    pass: say("Passes", "Cumple"),
    fail: say("Fails", "No cumple"),
    incomplete: say("Incomplete", "Incompleto"),
  };
  return el("span.badge", { "data-kind": kind }, words[kind]);
}

/** Resolves to whether the job is gone. */
export async function deleted(job) {
  const question = say(`Delete ${job.name}?`, `¿Eliminar ${job.name}?`);
  const consequence = say(
    "This job's files and results are removed from the server, for good.",
    "Los archivos y resultados de este trabajo se borran del servidor, para siempre.",
  );
  if (!(await confirmed(question, consequence, say("Delete", "Eliminar")))) return false;
  await call(jobPath(job.id), { method: "DELETE" }).catch((error) => {
    if (error.code !== "missing") throw error;
  });
  return true;
}

export async function showJobs(node, signal) {
  const [title, faults, list] = [heading(say("Earlier jobs", "Trabajos anteriores")), el("div"), el("ul.jobs.card")];
  const days = session.keep_days.toLocaleString(lang, { style: "unit", unit: "day", unitDisplay: "long" });
  const kept = say(`A job is deleted ${days} after it ends.`, `Cada trabajo se elimina ${days} después de terminar.`);
  const none = el("li.soft", {}, say("There are no jobs yet.", "Todavía no hay trabajos."));
  const rows = new Map();

  function row(job) {
    async function remove() {
      try {
        if (!(await deleted(job))) return;
        item.hidden = true; // until the list next comes
        title.focus();
        fill(faults);
      } catch (error) {
        fill(faults, notice("error", error.message));
      }
    }
    const label = say("Delete", "Eliminar");
    const item = el(
      "li",
      {},
      el(
        "div",
        {},
        el("a", { href: `#/jobs/${job.id}` }, job.name),
        el("span.soft", {}, `${modeName(job.mode)} · ${moment(job.created)}`),
      ),
      standing(job),
      button(label, remove, "plain", { "aria-label": `${label}: ${job.name}` }),
    );
    return item;
  }

  node.className = "narrow";
  fill(node, title, session.keep_days > 0 && el("p.lead", {}, kept), faults, list);
  for (;;) {
    const { jobs } = await insist("jobs", { signal });
    // Rows stay in place, so that the keyboard's focus does.
    for (const job of jobs) if (!rows.has(job.id)) rows.set(job.id, row(job));
    const wanted = jobs.length ? jobs.map((job) => rows.get(job.id)) : [none];
    for (const item of [...list.children]) if (!wanted.includes(item)) item.remove();
    wanted.forEach(
      (item, index) => list.children[index] !== item && list.insertBefore(item, list.children[index] ?? null),
    );
    for (const job of jobs) rows.get(job.id).querySelector(".badge").replaceWith(standing(job));
    await pause(POLL, signal);
  }
}
