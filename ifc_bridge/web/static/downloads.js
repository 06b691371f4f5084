// A job's files, each named in plain words.

import { address, jobPath } from "./api.js";
import { el } from "./dom.js";
import { say, size } from "./words.js";

/** By group, each file's name, what it is, and what it is for. */
function catalogue() {
  return [
    [
      say("To read and print", "Para leer e imprimir"),
      {
        "report.pdf": [
          say("Calculation report", "Memoria de cálculo"),
          say("To review and sign.", "Para revisar y firmar."),
        ],
        "report.html": [
          say("Report with the 3D view", "Memoria con vista 3D"),
          say("Opens in a browser, also offline.", "Se abre en el navegador, incluso sin conexión."),
        ],
        "drawings.pdf": [
          say("Drawings", "Planos"),
          say("Plans, elevations and details.", "Plantas, despieces y detalles."),
        ],
        "bars.xlsx": [
          say("Bar schedule", "Planilla de armaduras"),
          say("Shapes, lengths and weights, for Excel.", "Formas, longitudes y pesos, para Excel."),
        ],
        "quantities.xlsx": [
          say("Quantities and budget", "Cómputo y presupuesto"),
          say("Concrete, steel and formwork, for Excel.", "Hormigón, acero y encofrado, para Excel."),
        ],
      },
    ],
    [
      say("For your BIM program", "Para su programa BIM"),
      {
        "designed.ifc": [
          say("Your model, with results and bars", "Su modelo, con resultados y armaduras"),
          say("All of it, as IFC.", "Completo, en IFC."),
        ],
        "checked.ifc": [
          say("Your model, with results", "Su modelo, con resultados"),
          say("All of it, as IFC.", "Completo, en IFC."),
        ],
        "rebar.ifc": [
          say("The bars alone", "Solo las armaduras"),
          say("To link beside your model.", "Para vincular junto a su modelo."),
        ],
        "issues.bcf": [
          say("List of issues", "Lista de incidencias"),
          say("What fails or was not checked.", "Lo que no cumple o no se verificó."),
        ],
        "model.glb": [
          say("Coloured 3D model", "Modelo 3D coloreado"),
          say("For any 3D viewer.", "Para cualquier visor 3D."),
        ],
      },
    ],
    [
      say("For other programs", "Para otros programas"),
      {
        "analysis.ifc": [
          say("Analytical model", "Modelo analítico"),
          say("With loads and reactions.", "Con cargas y reacciones."),
        ],
        "bars.abs": [
          say("Bars for a bending machine", "Armaduras para dobladora"),
          say("In the BVBS format.", "En formato BVBS."),
        ],
        "results.json": [
          say("All the results, as data", "Todos los resultados, como datos"),
          say("In SI units.", "En unidades SI."),
        ],
      },
    ],
  ];
}

/** "drawings/05-beams.dxf" is "Sheet 5: beams". The name is already in the job's language. */
function sheetTitle(name) {
  const [, number, subject] = /(\d+)-(.+)\.dxf$/.exec(name) ?? [];
  return number ? `${say("Sheet", "Plano")} ${Number(number)}: ${subject.replaceAll("-", " ")}` : name;
}

export function downloads(job) {
  const left = new Map(job.files.filter((file) => file.name !== "explorer.json").map((file) => [file.name, file.size]));
  const item = (href, name, title, ...facts) =>
    el(
      "li",
      {},
      el("a", { href, download: name.split("/").pop() }, title),
      facts.filter(Boolean).map((text) => el("span.soft", {}, text)),
    );
  function take(name, title, purpose) {
    const facts = `${name.split("/").pop()} · ${size(left.get(name))}`;
    left.delete(name);
    return item(address(jobPath(job.id, "files", name)), name, title, purpose, facts);
  }
  const groups = catalogue().map(([title, known]) => [
    title,
    Object.entries(known)
      .filter(([name]) => left.has(name))
      .map(([name, words]) => take(name, ...words)),
  ]);
  const sheets = [...left.keys()]
    .filter((name) => name.startsWith("drawings/"))
    .map((name) => take(name, sheetTitle(name)));
  const others = groups.at(-1)[1];
  others.push(...[...left.keys()].map((name) => take(name, name)));
  if (job.inputs.project) {
    const purpose = say("The settings of this job, to use again.", "Los datos de este trabajo, para volver a usarlos.");
    others.push(
      item(
        address(jobPath(job.id, "project")),
        job.inputs.project,
        say("Project file", "Archivo de proyecto"),
        purpose,
        job.inputs.project,
      ),
    );
  }
  const forCad = say(
    `Each drawing as DXF, for CAD (${sheets.length})`,
    `Cada plano en DXF, para CAD (${sheets.length})`,
  );
  return el(
    "section.card.downloads",
    {},
    el(
      "div.spread",
      {},
      el("h2", { tabindex: -1 }, say("Downloads", "Descargas")),
      el(
        "a.button",
        { href: address(jobPath(job.id, "files.zip")), download: true },
        say("Download all (.zip)", "Descargar todo (.zip)"),
      ),
    ),
    job.mode === "design" &&
      job.verdict !== "pass" &&
      el(
        "p.soft",
        {},
        say(
          "The structure does not pass, so these documents are not for construction.",
          "Sin un dictamen favorable, estos documentos no son aptos para construir.",
        ),
      ),
    el(
      "div.groups",
      {},
      groups.map(([title, items]) => items.length > 0 && el("div", {}, el("h3", {}, title), el("ul", {}, items))),
    ),
    sheets.length > 0 && el("details.more", {}, el("summary", {}, forCad), el("ul.groups", {}, sheets)),
  );
}
