// The chosen symbol's latest trades, for the tape and the chart.

import { panel } from "./dom.js";
import { count, priceCell, time } from "./format.js";
import { Table } from "./table.js";

const MAX_TRADES = 300;
const SHOWN = 60; // and fetched at each refresh, which also picks up a break among them
const MAX_SKIPS = 5; // a break and a new trade can leave the volume as it was

/** Newest first. */
export let trades = [];
let volume = null;
let skips = 0;

const table = new Table(
  "Tape",
  [
    ["Time", "dim figure", (trade) => time(trade.time)],
    ["Price", "num price", (trade) => priceCell(trade.price, trade.tick)],
    ["Shares", "num", (trade) => count(trade.shares)],
    ["Match", "num dim", (trade) => trade.match],
  ],
  {
    key: (trade) => trade.match,
    tone: (trade) => (trade.broken ? "broken" : trade.cross ? "crossed" : ""),
    empty: "No trades today.",
  },
);

export const node = panel("Tape", { area: "tape" }, table.node);
export const lastCross = () => trades.find((trade) => trade.cross)?.match;

/** Seldom asks while the volume stands: finding a quiet symbol's trades is work for the venue. */
export async function load(get, route, view) {
  if (view.volume === volume && ++skips < MAX_SKIPS) return;
  skips = 0;
  const whole = volume === null || view.volume < volume;
  const latest = (await get(`${route}/trades?limit=${whole ? MAX_TRADES : SHOWN}`)).trades;
  const older = whole ? [] : trades.filter((trade) => trade.match < latest.at(-1)?.match);
  trades = [...latest, ...older].slice(0, MAX_TRADES);
  volume = view.volume;
  table.show(
    trades.slice(0, SHOWN).map((trade, at) => {
      const move = trade.price - (trades[at + 1] ?? trade).price;
      return { ...trade, tick: move > 0 ? "bid" : move < 0 ? "ask" : "" };
    }),
  );
}

export function forget() {
  volume = null;
}
