// Forms that call the API. The venue judges the values, and its answer is shown as it gave it.

import { el, write } from "./dom.js";
import { refreshAll } from "./poll.js";

const labelled = (label, control) => el("label.field", {}, el("span", {}, label), control);

export function text(name, label, attributes = {}) {
  const plain = { autocomplete: "off", spellcheck: "false" };
  return labelled(label, el("input", { name, ...plain, ...attributes }));
}

export const number = (name, label, attributes = {}) =>
  text(name, label, { inputmode: "decimal", ...attributes });

/** `options` maps each value to its label. */
export function choice(name, label, options) {
  const items = Object.entries(options).map(([value, shown]) => el("option", { value }, shown));
  return labelled(label, el("select", { name, "aria-label": label }, ...items));
}

export function check(name, label, checked = false) {
  const box = el("input", { type: "checkbox", name, checked: checked ? "" : undefined });
  return el("label.check", {}, box, label);
}

export const button = (label, click, tone = "") =>
  el("button", { type: "button", class: tone, click }, label);

/** The fields that are shown and not blank, by name. */
function values(node) {
  const found = {};
  for (const control of node.querySelectorAll("[name]")) {
    const value = control.type === "checkbox" ? control.checked : control.value.trim();
    if (value === "" || control.closest("label").hidden) continue;
    const thousands = control.inputMode === "decimal" && /^\d{1,3}(,\d{3})+(\.\d*)?$/.test(value);
    found[control.name] = thousands ? value.replaceAll(",", "") : value;
  }
  return found;
}

/** Runs `action`, which resolves to words for `output`. A second press while it runs is ignored. */
export async function perform(output, action) {
  if (output.className === "busy") return;
  write(output, "Waiting for the venue…", "busy");
  try {
    write(output, await action(), "good");
  } catch (error) {
    write(output, error.message, "bad");
  }
  refreshAll();
}

/** An action is [label, values => words, tone]. Enter in a field takes the first. */
export function form(fields, actions) {
  const output = el("output");
  const buttons = actions.map(([label, , tone = ""]) => el("button", { class: tone }, label));
  const node = el(
    "form",
    {},
    el("div.fields", {}, ...fields),
    el("div.buttons", {}, ...buttons),
    output,
  );
  node.addEventListener("submit", (event) => {
    event.preventDefault();
    const [, action] = actions[buttons.indexOf(event.submitter)];
    perform(output, () => action(values(node)));
  });
  return node;
}
