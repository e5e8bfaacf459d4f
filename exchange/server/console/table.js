// A table that is updated in place, so that focus, selected text and scroll survive a refresh.

import { el, write } from "./dom.js";
import { count } from "./format.js";

const MAX_ROWS = 500;
const KEY_STEPS = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  End: MAX_ROWS,
  Home: -MAX_ROWS,
};

/**
 * A column is [heading, classes, item => cell]. A cell is text, {text, tone, bar} with `bar` from
 * 0 to 1, or {button, press}. With `choose`, a click or the arrow keys pick a row.
 */
export class Table {
  #rows = new Map();
  #items = new WeakMap();
  #chosen;

  constructor(label, columns, { key = (_, index) => index, choose, tone, empty = "" } = {}) {
    Object.assign(this, { columns, key, choose, tone, empty });
    const headings = columns.map(([heading, classes]) =>
      el("th", { scope: "col", class: classes }, heading),
    );
    this.body = el("tbody");
    this.note = el("p.note");
    const table = el(
      "table",
      { "aria-label": label, role: choose ? "grid" : undefined },
      el("thead", {}, el("tr", {}, ...headings)),
      this.body,
    );
    this.node = el("div.scroll", {}, table, this.note);
    if (choose) {
      this.body.addEventListener("click", (event) => this.#pick(event.target.closest("tr")));
      this.body.addEventListener("keydown", (event) => this.#step(event));
    }
  }

  show(items, empty = this.empty) {
    const focused = this.body.contains(document.activeElement) ? document.activeElement : null;
    const wanted = new Map(items.slice(0, MAX_ROWS).map((item, at) => [this.key(item, at), item]));
    for (const [key, row] of this.#rows) {
      if (!wanted.has(key)) {
        row.remove();
        this.#rows.delete(key);
      }
    }
    let next = this.body.firstChild;
    for (const [key, item] of wanted) {
      const row = this.#fill(key, item);
      if (row === next) next = row.nextSibling;
      else this.body.insertBefore(row, next);
    }
    const cut = items.length > MAX_ROWS ? `The first ${MAX_ROWS} of ${count(items.length)}.` : "";
    write(this.note, items.length ? cut : empty);
    if (this.choose) this.mark(this.#chosen);
    if (focused && focused !== document.activeElement) {
      const heir = focused.isConnected
        ? focused
        : this.body.querySelector("[tabindex='0'], button");
      heir?.focus({ preventScroll: true });
    }
  }

  /** Shows which row is chosen, and makes it the table's one stop for the Tab key. */
  mark(key) {
    this.#chosen = key;
    const stop = this.#rows.get(key) ?? this.body.firstChild;
    for (const [rowKey, row] of this.#rows) {
      const selected = String(rowKey === key);
      if (row.getAttribute("aria-selected") !== selected)
        row.setAttribute("aria-selected", selected);
      if (row === stop || row.tabIndex === 0 || !row.hasAttribute("tabindex")) {
        row.tabIndex = row === stop ? 0 : -1;
      }
    }
  }

  /** Lets Enter or the down arrow go from a search box to the first row. */
  follow(input) {
    input.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== "ArrowDown") return;
      event.preventDefault();
      this.#pick(this.body.firstChild);
    });
  }

  #fill(key, item) {
    if (!this.#rows.has(key))
      this.#rows.set(key, el("tr", {}, ...this.columns.map(() => el("td"))));
    const row = this.#rows.get(key);
    if (this.#items.get(row) === item) return row;
    this.#items.set(row, item);
    if (this.tone) row.className = this.tone(item);
    this.columns.forEach(([, classes, cell], at) => fillCell(row.cells[at], classes, cell(item)));
    return row;
  }

  #pick(row) {
    if (!row) return;
    const item = this.#items.get(row);
    this.mark(this.key(item, row.sectionRowIndex));
    row.focus();
    this.choose(item);
  }

  #step(event) {
    const step = event.key === "Enter" || event.key === " " ? 0 : KEY_STEPS[event.key];
    if (step === undefined) return;
    event.preventDefault();
    const { rows } = this.body;
    const at = event.target.closest("tr").sectionRowIndex + step;
    this.#pick(rows[Math.max(0, Math.min(rows.length - 1, at))]);
  }
}

function fillCell(td, classes, value) {
  const cell = value !== null && typeof value === "object" ? value : { text: value };
  if (cell.button) {
    const button = td.firstElementChild ?? td.appendChild(el("button", { type: "button" }));
    write(button, cell.button);
    button.onclick = cell.press;
    td.className = classes;
    return;
  }
  write(td, cell.text, `${classes} ${cell.tone ?? ""}`);
  if (cell.bar) td.style.setProperty("--bar", `${Math.min(1, cell.bar) * 100}%`);
  else td.style.removeProperty("--bar");
}
