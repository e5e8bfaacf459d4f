// The Market view: the list of symbols, and everything about the chosen one.

import { path } from "./api.js";
import * as chart from "./chart.js";
import { crossList } from "./crosses.js";
import { el, panel, searchBox } from "./dom.js";
import { change, priceCell, words } from "./format.js";
import * as ladder from "./ladder.js";
import { Poll } from "./poll.js";
import * as quote from "./quote.js";
import { noteSubject } from "./route.js";
import { Table } from "./table.js";
import * as tape from "./tape.js";

export let symbol = "";
let listed = [];
let crossesAsOf = null;

const search = searchBox("Symbol", showList);
const crosses = crossList("No cross has run today.");
const list = new Table(
  "Symbols",
  [
    ["Symbol", "name", (row) => row.symbol],
    [
      "Last",
      "num price",
      (row) => priceCell(row.last_sale ?? row.prev_close, row.last_sale ? "" : "dim"),
    ],
    ["Change", "num", changeOrState],
  ],
  { key: (row) => row.symbol, choose: (row) => open(row.symbol), empty: "No symbol matches." },
);
list.follow(search);

function changeOrState(row) {
  if (row.state !== "trading") return { text: words(row.state), tone: "warn" };
  return change(row.last_sale, row.prev_close);
}

function showList() {
  const typed = search.value.trim().toUpperCase();
  const matching = listed.filter((row) => row.symbol.startsWith(typed));
  list.show(typed ? matching.sort((a, b) => a.symbol.length - b.symbol.length) : matching);
}

async function loadList(get) {
  listed = (await get("symbols")).symbols;
  showList();
  if (!symbol && listed.length) open(listed[0].symbol);
}

async function loadSymbol(get) {
  if (!symbol) return;
  const route = path`symbols/${symbol}`;
  const view = await get(route);
  const [book, away] = await Promise.all([
    get(`${route}/book?levels=${ladder.LEVELS}&hidden=true`),
    get(`${route}/away`),
    tape.load(get, route, view),
  ]);
  quote.show(view);
  ladder.show(book, away, view);
  chart.show(tape.trades, view);
  // A cross comes with a change in one of these, so there is no need to ask every time.
  const asOf = [view.state, view.open, view.close, view.imbalance?.cross, tape.lastCross()].join();
  if (asOf !== crossesAsOf) crosses.show((await get(`${route}/crosses`)).crosses);
  crossesAsOf = asOf;
}

export const polls = [new Poll(1_000, loadSymbol), new Poll(2_000, loadList)];

export function open(subject) {
  if (subject && subject !== symbol) {
    symbol = subject;
    forget();
    polls[0].refresh();
  }
  list.mark(symbol);
  noteSubject("market", symbol);
}

export function forget() {
  crossesAsOf = null;
  tape.forget();
}

export const node = el(
  "div.view.market",
  {},
  panel("Symbols", { area: "symbols", tools: [search] }, list.node),
  quote.node,
  ladder.node,
  chart.node,
  panel("Cross", { area: "cross" }, quote.imbalance.node, crosses.node),
  tape.node,
);
