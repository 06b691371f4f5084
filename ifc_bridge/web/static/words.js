// The page's language. Each text is written in both, where it is used.

import { recall, remember } from "./memory.js";

export const LANGUAGES = { es: "Español", en: "English" };

const wishes = [recall("lang"), ...navigator.languages.map((tag) => tag.slice(0, 2))];
export let lang = wishes.find((code) => Object.hasOwn(LANGUAGES, code)) ?? "es";

export function speak(code) {
  lang = code;
  remember("lang", code);
}

export function say(english, spanish) {
  return lang === "es" ? spanish : english;
}

export function size(bytes) {
  const [unit, scale] = bytes >= 1e9 ? ["GB", 1e9] : bytes >= 1e6 ? ["MB", 1e6] : ["kB", 1e3];
  const value = Math.max(bytes / scale, 0.1);
  return `${value.toLocaleString(lang, { maximumFractionDigits: value < 10 ? 1 : 0 })}\u00a0${unit}`;
}

export function moment(iso) {
  return new Date(iso).toLocaleString(say("en-GB", "es"), { dateStyle: "medium", timeStyle: "short" });
}

export function modeName(mode) {
  return mode === "check" ? say("Check", "Verificación") : say("Design", "Dimensionado");
}
