// The view that starts a job: from files and the form, or again from an earlier job's model.

import { insist, jobPath, upload } from "./api.js";
import { button, el, fill, heading, notice, save } from "./dom.js";
import { Form } from "./form.js";
import { Inputs, openProject } from "./inputs.js";
import { recall, remember } from "./memory.js";
import { lang, say, size } from "./words.js";

const OF_THE_TASK = ["mode", "bars", "ignore_stored", "physical"]; // answers that are fields of the request
const OF_THE_SITE = ["wind", "earthquake"]; // each is declared absent anew for every building

// By the id of the job to run again, or "" for a new one. They outlive a change of language.
const drafts = new Map();

export function forgetDraft() {
  drafts.clear();
  remember("answers", {});
}

function blankDraft() {
  const kept = Object.entries(recall("answers") ?? {}).filter(
    ([name, value]) => typeof value === "string" && !(OF_THE_SITE.includes(name) && value === "none"),
  );
  return { models: [], project: null, prices: null, answers: Object.fromEntries(kept), isRemembered: kept.length > 0 };
}

/** With the job's own settings: in the form where it can say them all, and else as the file. */
async function draftOf(id, signal) {
  const { inputs, mode, options } = await insist(jobPath(id), { signal });
  const answers = {
    mode,
    bars: options.bars ?? "",
    ignore_stored: String(options.ignore_stored),
    physical: String(options.physical),
  };
  const draft = { models: [], kept: [inputs.model, ...inputs.more], project: null, prices: null, answers };
  if (inputs.project) {
    const bytes = await insist(jobPath(id, "project"), { signal, raw: true });
    const project = await openProject(new File([bytes], inputs.project));
    // Through the API, codes and units may have come beside the file.
    const { codes, units } = options;
    if (project.answers && !codes.length && !units) Object.assign(answers, project.answers);
    else draft.project = { ...project, answers: null, codes, units };
  }
  return draft;
}

export async function showNewJob(node, signal, id = "") {
  const questions = await insist("form", { signal });
  // A job is run again from its own settings, whatever was typed over them on an earlier visit.
  if (id) addEventListener("hashchange", () => drafts.delete(id), { once: true });
  if (!drafts.has(id)) drafts.set(id, id ? await draftOf(id, signal) : blankDraft());
  signal.throwIfAborted();
  new NewJob(node, signal, id, questions).draw();
}

class NewJob {
  constructor(node, signal, id, questions) {
    Object.assign(this, { node, signal, id, questions, draft: drafts.get(id) });
    this.inputs = new Inputs(this.draft, () => this.drawSettings(), signal);
    this.settings = el("div");
    this.status = el("div.status");
  }

  draw() {
    const { draft, id } = this;
    this.form = new Form(this.questions, draft.answers, () => {
      this.rememberAnswers();
      if (!this.isSending) fill(this.status);
      this.nameTheTask();
    });
    this.start = el("button.button.primary");
    this.download = button(say("Download the project file", "Descargar el archivo de proyecto"), () =>
      this.saveProject(),
    );
    this.fields = el(
      "fieldset.bare",
      {},
      this.inputs.node,
      this.sections(false),
      this.settings,
      el("div.actions", {}, this.start, this.download),
    );
    const lead = say(
      "Check or design the concrete, steel and foundations of an IFC model. Answers marked * are needed.",
      "Verifique o dimensione el hormigón, el acero y las fundaciones de un modelo IFC. Los datos con * son necesarios.",
    );
    const onsubmit = (event) => {
      event.preventDefault();
      this.send();
    };
    // Enter in a field would start a long run before the form is finished.
    const onkeydown = (event) =>
      event.key === "Enter" && event.target.matches("input, select") && event.preventDefault();
    this.node.className = "narrow";
    fill(
      this.node,
      heading(id ? say("Run again", "Repetir el cálculo") : say("New job", "Nuevo trabajo")),
      el("p.lead", {}, lead),
      el("form", { novalidate: true, onsubmit, onkeydown }, this.fields, this.status),
    );
    this.nameTheTask();
    this.drawSettings();
    this.form.review();
  }

  rememberAnswers() {
    const isUnused = this.id && this.draft.project;
    if (!isUnused) remember("answers", this.draft.answers);
  }

  sections(ofProject) {
    return this.form.sections.filter((section) => section.of_project === ofProject).map((section) => section.node);
  }

  nameTheTask() {
    const labels = {
      check: say("Check the model", "Verificar el modelo"),
      design: say("Design the model", "Dimensionar el modelo"),
    };
    fill(this.start, labels[this.draft.answers.mode] ?? say("Start", "Comenzar"));
  }

  /** Puts other answers in the form, and keeps the task. */
  replaceAnswers(answers) {
    const task = Object.entries(this.draft.answers).filter(([name]) => OF_THE_TASK.includes(name));
    Object.assign(this.draft, {
      answers: { ...Object.fromEntries(task), ...answers },
      project: null,
      isRemembered: false,
    });
    this.rememberAnswers();
    this.inputs.draw();
    this.draw();
    this.form.asked.find((field) => field.ofProject).focus();
  }

  drawSettings() {
    const { project, isRemembered } = this.draft;
    this.download.hidden = Boolean(project);
    fill(this.status);
    if (!project) {
      const text = say(
        "These are your last answers. Check that they suit this building.",
        "Estas son sus últimas respuestas. Compruebe que valen para este edificio.",
      );
      const clear = button(say("Clear the form", "Vaciar el formulario"), () => this.replaceAnswers({}), "plain");
      fill(this.settings, isRemembered && notice("info", el("span", {}, text), clear), this.sections(true));
      return;
    }
    const text = say(
      "Codes, loads and soil come from this file. Remove it to use the form.",
      "Las normas, las cargas y el suelo se toman de este archivo. Quítelo para usar el formulario.",
    );
    fill(
      this.settings,
      el(
        "section.card",
        {},
        el("h2", {}, say("Project file", "Archivo de proyecto")),
        project.error ? notice("error", `${project.file.name}: ${project.error}`) : el("p.soft", {}, text),
        project.codes?.length > 0 &&
          el("p", {}, `${say("These codes overrule it", "Estas normas prevalecen")}: ${project.codes.join(", ")}`),
        el("pre", { tabindex: 0, role: "region", "aria-label": project.file.name }, project.text),
        project.answers &&
          button(say("Edit it in the form", "Editarlo en el formulario"), () => this.replaceAnswers(project.answers)),
      ),
    );
  }

  get projectName() {
    const model = this.draft.kept?.[0] ?? this.draft.models[0]?.name ?? say("project", "proyecto");
    return `${model.replace(/\.\w+$/, "")}.toml`;
  }

  async saveProject() {
    try {
      save(this.projectName, await this.form.project());
      fill(this.status);
    } catch (error) {
      fill(this.status, notice("error", error.message));
    }
  }

  async request() {
    const { models, project, prices } = this.draft;
    await this.inputs.vet();
    const text = await this.form.project({ hasFile: Boolean(project) });
    const data = new FormData();
    for (const name of OF_THE_TASK) if (this.form.given[name]) data.append(name, this.form.given[name]);
    if (project && !project.language) data.append("lang", lang);
    for (const code of project?.codes ?? []) data.append("code", code);
    if (project?.units) data.append("units", project.units);
    data.append("project", project?.file ?? new File([text], this.projectName));
    if (project?.prices) data.append("prices", prices);
    models.forEach((file, index) => data.append(index ? "more" : "model", file));
    return data;
  }

  async send() {
    if (this.isSending) return;
    this.isSending = true;
    const stopper = new AbortController();
    this.signal.addEventListener("abort", () => stopper.abort(), { signal: stopper.signal });
    try {
      const data = await this.request();
      const path = this.id ? jobPath(this.id, "again") : "jobs";
      const { id } = await upload(path, data, this.showUpload(stopper), stopper.signal);
      this.rememberAnswers();
      drafts.clear();
      location.hash = `#/jobs/${id}`;
    } catch (error) {
      const wasUploading = this.fields.disabled;
      this.fields.disabled = false;
      fill(this.status, error.name !== "AbortError" && notice("error", error.message));
      if (wasUploading) {
        this.start.focus();
        this.status.scrollIntoView({ block: "nearest" });
      }
    } finally {
      this.isSending = false;
      stopper.abort();
    }
  }

  /** Returns what to call as the bytes go. */
  showUpload(stopper) {
    const [bar, count] = [el("progress", { id: "upload" }), el("span.soft")];
    const stop = button(say("Cancel", "Cancelar"), () => stopper.abort());
    const label = el("label", { for: "upload" }, say("Sending the files", "Enviando los archivos"));
    fill(this.status, el("div.card.upload", {}, el("div", {}, label, count, bar), stop));
    this.fields.disabled = true;
    stop.focus();
    addEventListener("beforeunload", (event) => event.preventDefault(), { signal: stopper.signal });
    return (sent, total) => {
      bar.value = sent / (total || 1);
      fill(count, `${size(sent)} ${say("of", "de")} ${size(total)}`);
    };
  }
}
