// A symbol's headline figures, and its imbalance before a cross.

import { el, figures, write } from "./dom.js";
import { change, count, crossName, imbalanceCell, words } from "./format.js";

const name = el("h2");
const state = el("span.tag");
const shortSales = el("span.tag.warn");
const waiting = el("span.tag.warn");
const error = el("p.banner");
const strip = figures();

export const imbalance = figures();
export const node = el(
  "section.panel.quote",
  { "aria-label": "Quote" },
  el("div.headline", {}, el("div.title", {}, name, state, shortSales, waiting), strip.node),
  error,
);

export function show(view) {
  const trading = view.state === "trading";
  const reason = !trading && view.halt_reason ? ` ${view.halt_reason}` : "";
  const moved = change(view.last_sale, view.prev_close);
  write(name, view.symbol);
  write(state, words(view.state) + reason, trading ? "tag good" : "tag bad");
  write(shortSales, view.short_sales_restricted ? "Short sales restricted" : "");
  write(waiting, view.waiting ? `${count(view.waiting)} stalled` : "");
  write(error, view.error);
  strip.show([
    ["Last", view.last_sale],
    ["Change", moved.text, moved.tone],
    ["National bid", view.nbbo.bid, "bid"],
    ["National ask", view.nbbo.ask, "ask"],
    ["Lower band", view.bands?.lower],
    ["Upper band", view.bands?.upper],
    ["Volume", count(view.volume)],
    ["Prev close", view.prev_close],
    ["Open", view.open],
    ["Close", view.close],
  ]);
  showImbalance(view.imbalance);
}

function showImbalance(indicator) {
  imbalance.node.hidden = !indicator;
  if (!indicator) return;
  const excess = imbalanceCell(indicator);
  imbalance.show([
    ["Indicator", crossName(indicator.cross), "warn"],
    ["Paired", count(indicator.paired)],
    ["Imbalance", excess.text, excess.tone],
    ["Reference", indicator.reference],
    ["Near", indicator.near],
    ["Far", indicator.far],
  ]);
}
