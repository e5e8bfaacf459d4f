// The depth ladder: this market's displayed and hidden shares, beside the other markets' quotes.

import { el, panel } from "./dom.js";
import { count, priceCell } from "./format.js";
import { Table } from "./table.js";

export const LEVELS = 14;

const size = (shares) => (shares ? count(shares) : "");
const displayed = (side) => (row) =>
  row.side === side ? { text: size(row.shares), bar: row.bar } : "";
const hidden = (side) => (row) =>
  row.side === side && row.hidden ? { text: count(row.hidden), tone: "marked" } : "";

const table = new Table(
  "Depth",
  [
    ["Hidden", "num", hidden("bid")],
    ["Bid", "num depth bids", displayed("bid")],
    ["Price", "num price", (row) => priceCell(row.price, row.best ? `${row.side} best` : row.side)],
    ["Ask", "num depth asks", displayed("ask")],
    ["Hidden", "num", hidden("ask")],
    ["Away", "num dim", (row) => size(row.away)],
  ],
  { tone: (row) => (row.first ? "inside" : "") },
);

const legend = el("span.legend", {}, el("span.swatch"), "not displayed");
export const node = panel("Depth", { area: "ladder", tools: [legend] }, table.node);

/** Always LEVELS rows, best first, so that the inside of the market stays in one place. */
function rowsOf(side, own, away, best) {
  const levels = new Map(own.map((level) => [level.price, { ...level }]));
  for (const { price, shares } of away) {
    const level = levels.get(price) ?? { price };
    levels.set(price, { ...level, away: (level.away ?? 0) + shares });
  }
  const sign = side === "bid" ? -1 : 1;
  const sorted = [...levels.values()].sort((a, b) => sign * (a.price - b.price));
  return Array.from({ length: LEVELS }, (_, at) => ({
    ...sorted[at],
    side,
    best: sorted[at]?.price === best,
  }));
}

export function show(book, away, { nbbo }) {
  const bids = rowsOf("bid", book.bids, away.bids, nbbo.bid);
  const rows = [...rowsOf("ask", book.asks, away.asks, nbbo.ask).reverse(), ...bids];
  const most = Math.max(1, ...rows.map((row) => row.shares ?? 0));
  for (const row of rows) row.bar = (row.shares ?? 0) / most;
  bids[0].first = true;
  table.show(rows);
}

// In a short window the far levels scroll out of sight, not the inside.
new ResizeObserver(() => {
  table.node.scrollTop = (table.node.scrollHeight - table.node.clientHeight) / 2;
}).observe(table.body);
