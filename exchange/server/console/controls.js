// The Controls view: what a tester can do to the venue.

import { path, send } from "./api.js";
import * as clock from "./clock.js";
import { el, panel } from "./dom.js";
import * as faults from "./faults.js";
import { check, choice, form, number, text } from "./form.js";
import { count, words } from "./format.js";
import * as market from "./market.js";
import { Poll } from "./poll.js";

const MAX_SUGGESTIONS = 500;
const ORDER_TYPES = [
  "price_to_comply",
  "price_to_display",
  "non_displayed",
  "post_only",
  "midpoint_post_only",
  "supplemental",
  "market_maker_peg",
  "imbalance_only",
  "melo",
  "melo_cb",
  "extended_close",
];
const TIMES_IN_FORCE = ["ioc", "fok", "mday", "sday", "gtmc", "mgtc", "sgtc"];

const capitals = (name) => name.toUpperCase();
const options = (names, label = words) => Object.fromEntries(names.map((n) => [n, label(n)]));
const symbolField = () => text("symbol", "Symbol", { list: "symbols", required: "" });

async function enter({ symbol, ...body }) {
  const order = await send("POST", "orders", { ...body, symbol: capitals(symbol) });
  if (order.status === "rejected") {
    throw new Error(`${order.client_id} was rejected: ${order.history.at(-1).detail}`);
  }
  const fills = order.filled ? `: ${count(order.filled)} filled at ${order.average_price}` : "";
  return `${order.client_id} is ${order.status}${fills}.`;
}

const counterOrder = form(
  [
    symbolField(),
    choice("side", "Side", options(["buy", "sell", "sell_short", "sell_short_exempt"])),
    number("shares", "Shares", { value: "100", required: "" }),
    number("price", "Price", { placeholder: "market" }),
    choice("type", "Type", { ...options(ORDER_TYPES), melo: "M-ELO", melo_cb: "M-ELO+CB" }),
    choice("time_in_force", "Time in force", {
      "": "Default",
      ...options(TIMES_IN_FORCE, capitals),
    }),
    choice("cross", "Cross", options(["none", "open", "close", "halt", "extended_close"])),
    choice("peg", "Peg", options(["none", "primary", "market", "midpoint"])),
    number("display_size", "Display size", { placeholder: "all" }),
  ],
  [["Send order", enter, "primary"]],
);

async function changeState(symbol, action, body) {
  const view = await send("POST", path`symbols/${capitals(symbol)}/${action}`, body);
  return `${view.symbol} is ${view.state}.`;
}

const halts = form(
  [
    symbolField(),
    text("reason", "Halt reason", { value: "T1" }),
    check("cross", "Resume with a cross", true),
  ],
  [
    ["Halt", ({ symbol, reason }) => changeState(symbol, "halt", { reason }), "primary"],
    ["Resume", ({ symbol, cross }) => changeState(symbol, "resume", { cross })],
  ],
);

async function setAway({ symbol, bid, bid_shares, ask, ask_shares, market: where }) {
  const side = (price, shares) => (price ? [{ price, shares, market: where }] : []);
  const body = { bids: side(bid, bid_shares), asks: side(ask, ask_shares) };
  const { bids, asks } = await send("PUT", path`symbols/${capitals(symbol)}/away`, body);
  return `Away: bid ${bids[0]?.price ?? "none"}, ask ${asks[0]?.price ?? "none"}.`;
}

const awayQuotes = form(
  [
    symbolField(),
    number("bid", "Bid"),
    number("bid_shares", "Bid shares", { value: "100" }),
    text("market", "Market", { value: "ARCA" }),
    number("ask", "Ask"),
    number("ask_shares", "Ask shares", { value: "100" }),
  ],
  [
    ["Set quotes", setAway, "primary"],
    ["Remove quotes", ({ symbol }) => setAway({ symbol })],
  ],
);

async function changeFirm(firm, action, body) {
  const view = await send("POST", path`firms/${capitals(firm)}/${action}`, body);
  return `${view.mpid} ${view.blocked ? "is blocked" : "may trade"}.`;
}

const killSwitch = form(
  [
    text("firm", "Firm", { list: "firms", required: "" }),
    check("cancel_open", "Cancel open orders", true),
  ],
  [
    ["Kill", ({ firm, cancel_open }) => changeFirm(firm, "kill", { cancel_open }), "danger"],
    ["Reinstate", ({ firm }) => changeFirm(firm, "reinstate", {})],
  ],
);

async function resetVenue(body) {
  if (!confirm("Reset the venue? Every order, trade and fault will be gone.")) return "Not reset.";
  await send("POST", "reset", body);
  return "The venue is back at its start.";
}

const reset = form(
  [
    text("start", "Start at", { placeholder: "as configured" }),
    text("date", "On", { placeholder: "2026-03-02" }),
    check("keep_sessions", "Keep sessions"),
  ],
  [["Reset venue", resetVenue, "danger"]],
);

const suggestions = { symbols: "symbol", sessions: "comp_id", firms: "mpid" };
const lists = Object.keys(suggestions).map((id) => el("datalist", { id }));

async function loadSuggestions(get) {
  for (const list of lists) {
    const rows = (await get(list.id))[list.id].slice(0, MAX_SUGGESTIONS);
    const names = rows.map((row) => row[suggestions[list.id]]);
    if (names.join() === [...list.options].map((option) => option.value).join()) continue;
    list.replaceChildren(...names.map((value) => el("option", { value })));
  }
}

let offered = "";

/** The symbol last chosen under Market is the likely one. */
export function open() {
  if (market.symbol === offered) return;
  offered = market.symbol;
  for (const each of [counterOrder, halts, awayQuotes]) each.elements.symbol.value = offered;
}

export const polls = [faults.poll, new Poll(10_000, loadSuggestions)];
export const node = el(
  "div.view.controls",
  {},
  panel("Clock", {}, clock.node),
  panel("Halt and resume", {}, halts),
  panel("Kill switch", {}, killSwitch),
  panel("Counter-order", {}, counterOrder),
  panel("Away quotes", {}, awayQuotes),
  faults.injector,
  panel("Reset", {}, reset),
  faults.list,
  ...lists,
);
