// The files of a job: choosing, dropping and listing them.

import { Refusal, call, session } from "./api.js";
import { button, el, fill, notice } from "./dom.js";
import { say, size } from "./words.js";

const KINDS = { ifc: "models", ifczip: "models", zip: "models", toml: "project", csv: "prices", xlsx: "prices" };
const LARGEST_PROJECT = 1e6;

export function weight({ models, project, prices }) {
  return [...models, project?.file, prices].reduce((sum, file) => sum + (file?.size ?? 0), 0);
}

/** A project file, with what the server finds in it. */
export async function openProject(file) {
  return { file, text: await file.text(), ...(await call("form/project", { method: "POST", body: file })) };
}

export class Inputs {
  /** `draft.kept` names the models that the server already holds, when a job is run again. */
  constructor(draft, onChange, signal) {
    Object.assign(this, { draft, onChange, list: el("ul.files"), faults: el("div") });
    const accept = Object.keys(KINDS)
      .map((suffix) => `.${suffix}`)
      .join();
    const onchange = () => this.add([...this.picker.files]).then(() => (this.picker.value = ""));
    this.picker = el("input", { type: "file", multiple: true, accept, hidden: true, onchange });
    this.choose = button(
      draft.kept
        ? say("Choose a project file", "Elegir un archivo de proyecto")
        : say("Choose files", "Elegir archivos"),
      () => this.picker.click(),
    );
    const invitation = draft.kept
      ? say("The model is already on the server", "El modelo ya está en el servidor")
      : say("Drop the IFC model here", "Arrastre aquí el modelo IFC");
    const others = draft.kept
      ? say("You may drop a project file (.toml) here.", "Puede arrastrar aquí un archivo de proyecto (.toml).")
      : say(
          `Add any further IFC files, such as bars or architecture, and a project file (.toml) if you have one. Up to ${size(session.upload_limit)} in all.`,
          `Agregue otros IFC, como armaduras o arquitectura, y un archivo de proyecto (.toml) si lo tiene. Hasta ${size(session.upload_limit)} en total.`,
        );
    const zone = el("div.drop", {}, el("b", {}, invitation), this.choose, el("p.hint", {}, others), this.picker);
    this.node = el("section.card", {}, el("h2", {}, say("Files", "Archivos")), zone, this.faults, this.list);

    // The whole window takes a drop, so that one beside the zone is not lost.
    const listen = (type, act) =>
      addEventListener(type, (event) => event.dataTransfer.types.includes("Files") && act(event), { signal });
    listen("dragover", () => zone.classList.add("over"));
    listen("dragleave", () => zone.classList.remove("over"));
    listen("drop", (event) => {
      zone.classList.remove("over");
      this.add([...event.dataTransfer.files]);
      zone.scrollIntoView({ block: "nearest" });
    });
    this.draw();
  }

  async add(files) {
    const faults = [];
    for (const file of files) {
      await this.take(file).catch((error) => faults.push(`${file.name}: ${error.message}`));
    }
    this.complain(...faults);
    this.changed();
  }

  async take(file) {
    const { draft } = this;
    const suffix = file.name.split(".").pop().toLowerCase();
    const kind = Object.hasOwn(KINDS, suffix) && KINDS[suffix];
    if (!kind || (kind === "project" && file.size > LARGEST_PROJECT)) {
      throw new Error(
        say(
          "This is neither an IFC model nor a project file. Export the model to IFC from your program, and give that.",
          "No es un modelo IFC ni un archivo de proyecto. Exporte el modelo a IFC desde su programa, y suba ese archivo.",
        ),
      );
    }
    if (!file.size) throw new Error(say("The file is empty.", "El archivo está vacío."));
    if (kind === "project") draft.project = await openProject(file);
    else if (kind === "prices") draft.prices = file;
    else if (draft.kept)
      throw new Error(say("Start a new job for another model.", "Para otro modelo, cree un trabajo nuevo."));
    else {
      // A file that is exported anew takes the place of its namesake.
      const models = draft.models.map((own) => (own.name === file.name ? file : own));
      if (!models.includes(file)) models.push(file);
      if (weight({ ...draft, models }) > session.upload_limit) throw new Refusal("too-large");
      draft.models = models;
    }
  }

  complain(...faults) {
    fill(
      this.faults,
      faults.map((text) => notice("error", text)),
    );
  }

  changed() {
    this.draw();
    this.onChange();
  }

  draw() {
    const { draft } = this;
    const action = (label, name, change) => {
      const act = () => {
        Object.assign(draft, change);
        this.complain();
        this.changed();
        this.choose.focus();
      };
      return button(label, act, "plain", { "aria-label": `${label}: ${name}` });
    };
    const row = (file, role, removal, other) =>
      el(
        "li",
        {},
        el("div", {}, el("b", {}, file.name), el("span.soft", {}, role, file.size && ` · ${size(file.size)}`)),
        other,
        removal && action(say("Remove", "Quitar"), file.name, removal),
      );
    const further = say("Further file: weight and bars only", "Archivo adicional: solo peso y armaduras");
    const role = (index) => (index ? further : say("Main model", "Modelo principal"));
    const models = draft.models.map((file, index) => {
      const rest = draft.models.filter((own) => own !== file);
      const promote =
        index > 0 && action(say("Make it the main one", "Usar como principal"), file.name, { models: [file, ...rest] });
      return row(file, role(index), { models: rest }, promote);
    });
    const pricing = draft.project?.prices
      ? say("Price list", "Lista de precios")
      : say(
          "Price list, unused until a project file names one",
          "Lista de precios, sin uso hasta que un archivo de proyecto la pida",
        );
    fill(
      this.list,
      draft.kept?.map((name, index) => row({ name }, role(index))),
      models,
      draft.project && row(draft.project.file, say("Project file", "Archivo de proyecto"), { project: null }),
      draft.prices && row(draft.prices, pricing, { prices: null }),
    );
  }

  /** Throws, and shows why, unless the files are fit to send. */
  async vet() {
    const { models, kept, project, prices } = this.draft;
    let fault = null;
    if (!models.length && !kept) fault = say("Add the IFC model.", "Agregue el modelo IFC.");
    else if (project?.error) fault = `${project.file.name}: ${project.error}`;
    else if (project?.prices && !prices) {
      fault = say(
        `The project file needs a price list: add ${project.prices}.`,
        `El archivo de proyecto pide una lista de precios: agregue ${project.prices}.`,
      );
    } else if (weight(this.draft) > session.upload_limit) fault = new Refusal("too-large").message;
    // A browser will not read a file that was saved again after it was chosen, and would call that a network error.
    for (const file of fault ? [] : [...models, project?.file, prices].filter(Boolean)) {
      await file
        .slice(0, 1)
        .arrayBuffer()
        .catch(() => {
          fault = say(
            `${file.name} has changed or moved. Add it again.`,
            `${file.name} cambió o se movió. Agréguelo de nuevo.`,
          );
        });
    }
    if (!fault) return;
    this.complain(fault);
    this.choose.focus();
    this.node.scrollIntoView({ block: "center" });
    throw new Error(fault);
  }
}
