// The server's routes, and its refusals in plain words. Addresses are relative, so a proxy may add a prefix.

import { el, fill } from "./dom.js";
import { lang, say, size } from "./words.js";

const RETRY = 2000; // ms

/** What `GET /api/session` last answered. */
export const session = {};

export class Refusal extends Error {
  constructor(code, text = "") {
    super(worded(code) ?? text);
    this.code = code;
  }
}

function worded(code) {
  const most = size(session.upload_limit ?? 0);
  return {
    lost: say(
      "The server does not answer. Check that ifc-bridge is still running and that you are connected, and try again.",
      "El servidor no responde. Compruebe que ifc-bridge sigue en marcha y que hay conexión, y vuelva a intentarlo.",
    ),
    "too-large": say(
      `The files are over this server's limit of ${most}. Export the structure alone, or zip the model.`,
      `Los archivos superan el límite de ${most} de este servidor. Exporte solo la estructura, o comprima el modelo en un .zip.`,
    ),
    "queue-full": say(
      "The server has too many jobs waiting. Your files and answers are still here: try again in a few minutes.",
      "El servidor tiene demasiados trabajos en espera. Sus archivos y respuestas siguen aquí: vuelva a intentarlo en unos minutos.",
    ),
    "disk-full": say(
      "The server's disk is full. Delete earlier jobs, or tell whoever runs it.",
      "El disco del servidor está lleno. Elimine trabajos anteriores, o avise a quien lo administra.",
    ),
    missing: say(
      "There is no such job. It was deleted, has expired, or belongs to another access key.",
      "Este trabajo no existe. Fue eliminado, venció o pertenece a otra clave de acceso.",
    ),
    token: say("This access key is not valid.", "Esta clave de acceso no es válida."),
    foreign: say(
      "The server refuses this address. Open the one that it showed when it started.",
      "El servidor rechaza esta dirección. Abra la que mostró al iniciarse.",
    ),
    defect: say(
      "The server failed, through no fault of your files. Try again, or tell whoever runs it.",
      "Falló el servidor, y no por sus archivos. Vuelva a intentarlo, o avise a quien lo administra.",
    ),
  }[code];
}

// A proxy answers with a status alone.
const BY_STATUS = {
  401: "token",
  404: "missing",
  413: "too-large",
  429: "queue-full",
  502: "lost",
  503: "lost",
  504: "lost",
};

function refusal(path, status, text) {
  let body = {};
  try {
    body = JSON.parse(text) ?? {};
  } catch {
    // It is not ours.
  }
  const found = new Refusal(body.code ?? BY_STATUS[status] ?? "defect", body.error);
  if (found.code === "token" && path !== "session") dispatchEvent(new Event("loggedout"));
  return found;
}

export function jobPath(id, ...rest) {
  return ["jobs", id, ...rest.flatMap((part) => part.split("/"))].map(encodeURIComponent).join("/");
}

export function address(path) {
  return `api/${path}`;
}

/** The answer's JSON, or its bytes with `raw`. Throws a Refusal. */
export async function call(path, { json, raw, ...options } = {}) {
  if (json)
    options = {
      method: "POST",
      body: JSON.stringify(json),
      headers: { "Content-Type": "application/json" },
      ...options,
    };
  let response, body;
  try {
    response = await fetch(`${address(path)}?lang=${lang}`, options);
    body = await (raw && response.ok ? response.blob() : response.text());
  } catch (error) {
    throw error.name === "AbortError" ? error : new Refusal("lost");
  }
  if (!response.ok) throw refusal(path, response.status, body);
  return raw ? body : JSON.parse(body || "null");
}

/** As `call`, but it waits for a lost server to return, and says so meanwhile. */
export async function insist(path, options) {
  const banner = document.getElementById("connection");
  try {
    for (;;) {
      try {
        return await call(path, options);
      } catch (error) {
        if (error.code !== "lost") throw error;
      }
      const text = say(
        "The server does not answer. Your jobs are kept, and this page will go on by itself when it is back.",
        "El servidor no responde. Sus trabajos se conservan, y esta página seguirá sola cuando vuelva.",
      );
      if (!banner.firstChild) fill(banner, el("p", {}, text));
      await pause(RETRY, options.signal);
    }
  } finally {
    fill(banner);
  }
}

export async function pause(time, signal) {
  await new Promise((resolve) => setTimeout(resolve, time));
  signal.throwIfAborted();
}

/** Posts a FormData. Only XMLHttpRequest tells how much has gone. */
export function upload(path, data, onProgress, signal) {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const request = new XMLHttpRequest();
    request.open("POST", `${address(path)}?lang=${lang}`);
    request.upload.onprogress = (event) => onProgress(event.loaded, event.total);
    request.onload = () => {
      if (request.status === 202) resolve(JSON.parse(request.responseText));
      else reject(refusal(path, request.status, request.responseText));
    };
    request.onerror = () => reject(new Refusal("lost"));
    request.onabort = () => reject(signal.reason);
    signal.addEventListener("abort", () => request.abort());
    request.send(data);
  });
}
