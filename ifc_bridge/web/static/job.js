// One job: its progress, and then its result or why it has none.

import { call, insist, jobPath, pause } from "./api.js";
import { button, el, fill, heading, notice } from "./dom.js";
import { downloads } from "./downloads.js";
import { deleted, isActive, standing } from "./jobs.js";
import { LANGUAGES, lang, modeName, moment, say } from "./words.js";

const POLL = 700; // ms

export async function showJob(node, signal, id) {
  let job = await insist(jobPath(id), { signal });
  const [badge, facts, actions, faults, body] = [
    el("span", { role: "status" }),
    el("p.soft"),
    el("div.actions"),
    el("div"),
    el("div"),
  ];
  fill(
    node,
    el("div.job-head", {}, el("div", {}, el("div.titled", {}, heading(job.name), badge), facts), actions),
    faults,
    body,
  );

  const attempt = (act) => () =>
    act().then(
      () => fill(faults),
      (error) => fill(faults, notice("error", error.message)),
    );
  const cancel = attempt(() => call(jobPath(id, "cancel"), { method: "POST" }));
  const remove = attempt(async () => (await deleted(job)) && (location.hash = "#/jobs"));
  function describe() {
    const now = standing(job);
    if (badge.textContent !== now.textContent) fill(badge, now);
    document.title = `${now.textContent}: ${job.name} · ifc-bridge`;
    const more = job.inputs.more.length > 0 && `${say("with", "con")} ${job.inputs.more.join(", ")}`;
    const expiry = job.expires && `${say("kept until", "se conserva hasta el")} ${moment(job.expires)}`;
    fill(facts, [modeName(job.mode), more, moment(job.created), expiry].filter(Boolean).join(" · "));
  }

  if (isActive(job)) {
    const progress = new Progress(job.mode);
    node.className = "narrow";
    fill(actions, button(say("Cancel", "Cancelar"), cancel));
    fill(body, progress.node);
    while (isActive(job)) {
      describe();
      progress.show(job);
      await pause(POLL, signal);
      job = await insist(jobPath(id), { signal });
    }
  }
  describe();
  const isDone = job.state === "done";
  const again = el(
    "a.button",
    { href: `#/jobs/${id}/again` },
    say("Change and run again", "Repetir con otros datos"),
  );
  const hadFocus = actions.contains(document.activeElement);
  node.className = isDone ? "" : "narrow";
  fill(actions, again, button(say("Delete", "Eliminar"), remove));
  if (hadFocus) again.focus();
  if (!isDone) return fill(body, failure(job));
  const files = downloads(job);
  actions.prepend(shortcut(say("Downloads", "Descargas"), files));
  await showResult(body, actions, job, files, signal);
}

/** Not a link to a fragment, since the fragment is the job's address. */
function shortcut(label, section, kind = "") {
  const go = () => {
    section.querySelector("h2").focus({ preventScroll: true });
    section.scrollIntoView();
  };
  return button(label, go, kind);
}

class Progress {
  constructor(mode) {
    const names = {
      waiting: say("Waiting for its turn", "Esperando su turno"),
      read: say("Reading the model", "Leyendo el modelo"),
      idealise: say("Building the analytical model", "Construyendo el modelo analítico"),
      analyse: say("Analysing the structure", "Analizando la estructura"),
      design:
        mode === "check"
          ? say("Checking the elements", "Verificando los elementos")
          : say("Designing the elements", "Dimensionando los elementos"),
      write: say("Writing the documents", "Generando los documentos"),
    };
    this.stages = Object.keys(names);
    this.items = Object.values(names).map((name) => el("li", {}, el("span", {}, name)));
    [this.count, this.bar, this.spoken] = [el("span.soft"), el("progress"), el("p.unseen", { role: "status" })];
    const leave = say(
      "You may close this page. The job goes on, and you will find it under “Earlier jobs”.",
      "Puede cerrar esta página. El trabajo sigue, y lo encontrará en «Trabajos anteriores».",
    );
    this.node = el("section.card", {}, el("ol.stages", {}, this.items), el("p.soft", {}, leave), this.spoken);
  }

  show({ state, ahead, progress }) {
    const { stage = "waiting", done = 0, total = 0 } = progress ?? {};
    const current = state === "queued" ? 0 : Math.max(this.stages.indexOf(stage), 0);
    if (current !== this.current) {
      this.current = current;
      this.items.forEach((item, index) => {
        item.classList.toggle("done", index < current);
        item.setAttribute("aria-current", index === current ? "step" : "false");
      });
      const name = this.items[current].firstChild.textContent;
      this.items[current].append(this.count, this.bar);
      this.bar.setAttribute("aria-label", name);
      fill(this.spoken, name);
    }
    if (total) this.bar.value = done / total;
    else this.bar.removeAttribute("value");
    const before = ahead > 0 && say(`Jobs before it: ${ahead}`, `Trabajos por delante: ${ahead}`);
    fill(this.count, state === "queued" ? before : total > 0 && `${done} ${say("of", "de")} ${total}`);
  }
}

function failure({ code, error }) {
  if (code === "cancelled")
    return notice(
      "info",
      say("This job was cancelled, and has no result.", "Este trabajo se canceló, y no tiene resultado."),
    );
  const smaller = say(
    "Export the structure alone, or ask whoever runs the server to raise the limit.",
    "Exporte solo la estructura, o pida a quien administra el servidor que aumente el límite.",
  );
  const reason =
    {
      input: error,
      time: `${say("It took longer than this server allows.", "Tardó más de lo que permite este servidor.")} ${smaller}`,
      memory: `${say("It needed more memory than this server allows.", "Necesitó más memoria de la que permite este servidor.")} ${smaller}`,
      crash: say(
        "The calculation stopped abruptly, perhaps on damaged geometry. Export the model again.",
        "El cálculo se detuvo de golpe, quizá por una geometría dañada. Exporte el modelo de nuevo.",
      ),
      machine: say(
        "The server could not run it. Try again, or tell whoever runs the server.",
        "El servidor no pudo ejecutarlo. Vuelva a intentarlo, o avise a quien lo administra.",
      ),
      cluster: say(
        "The computers that do the work could not be reached, or stopped. Try again, or tell whoever runs the server.",
        "Los equipos de cálculo no responden, o se detuvieron. Vuelva a intentarlo, o avise a quien administra el servidor.",
      ),
      interrupted: say("It was interrupted several times. Run it again.", "Se interrumpió varias veces. Repítalo."),
    }[code] ??
    say(
      "The program failed. Please report it, with the details below.",
      "Falló el programa. Infórmelo, por favor, con el detalle de abajo.",
    );
  return el(
    "section.card.failure",
    { role: "alert" },
    el("h2", {}, say("The job could not be finished", "No se pudo terminar el trabajo")),
    el("p", {}, reason),
    el(
      "p.soft",
      {},
      say(
        "Nothing was verified: this is no verdict on the structure.",
        "No se verificó nada: esto no es un dictamen sobre la estructura.",
      ),
    ),
    code !== "input" &&
      el("details", {}, el("summary", {}, say("Technical details", "Detalle técnico")), el("pre", {}, error)),
  );
}

async function showResult(body, actions, job, files, signal) {
  const [remark, summary, explorer] = [el("div"), el("div.summary"), el("div")];
  const elements = el("section.card", {}, el("h2", { tabindex: -1 }, say("Elements", "Elementos")), explorer);
  const brackets = say(
    "Names in [square brackets] are parts of the project file. Wind, earthquake, use, materials and soil can be changed in the form, with “Change and run again”.",
    "Los nombres entre [corchetes] son partes del archivo de proyecto. El viento, el sismo, el uso, los materiales y el suelo se cambian en el formulario, con «Repetir».",
  );
  const first = el("section.card", {}, summary, el("p.hint", {}, brackets));
  if (!job.files.some((file) => file.name === "explorer.json")) {
    const text = say(
      "This job was run without the 3D view. Read its warnings and assumptions in its files.",
      "Este trabajo se hizo sin la vista 3D. Lea sus advertencias e hipótesis en sus archivos.",
    );
    return fill(body, notice("caution", text), files);
  }
  fill(body, el("p.soft", { role: "status" }, say("Loading the result…", "Cargando el resultado…")));
  try {
    const data = await insist(jobPath(job.id, "files", "explorer.json"), { signal });
    if (data.language !== lang) {
      const name = LANGUAGES[data.language];
      fill(
        remark,
        notice(
          "info",
          say(
            `This job's results are in ${name}. Run it again for another language.`,
            `Los resultados de este trabajo están en ${name}. Repítalo para cambiar de idioma.`,
          ),
        ),
      );
    }
    summary.lang = explorer.lang = data.language;
    fill(body, remark, first, elements, files);
    actions.prepend(shortcut(say("3D view", "Vista 3D"), elements, "primary"));
    IfcBridgeExplorer.summary(summary, data);
    const mounted = await IfcBridgeExplorer.mount(explorer, data);
    if (signal.aborted) mounted.destroy();
    else signal.addEventListener("abort", () => mounted.destroy());
  } catch (error) {
    if (signal.aborted) return;
    console.error(error);
    const text = say(
      "The result cannot be shown here. The report has it all.",
      "No se puede mostrar aquí el resultado. La memoria lo contiene todo.",
    );
    fill(body, notice("error", text), summary.firstChild && first, files);
  }
}
