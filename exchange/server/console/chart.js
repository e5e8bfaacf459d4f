// The price chart. Trades are evenly spaced, because the market clock may stand still or jump.

import { el, panel } from "./dom.js";

const MARGIN = { top: 14, right: 76, bottom: 24, left: 10 };
const VOLUME_SHARE = 0.16; // of the height
const LABEL_SPACING = 110;
const LABEL_HEIGHT = 16;

function svg(tag, attributes, ...children) {
  const shape = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [key, value] of Object.entries(attributes)) shape.setAttribute(key, value);
  shape.append(...children);
  return shape;
}

const canvas = svg("svg", { role: "img" });
const plot = el("div.plot", {}, canvas);
let latest = { trades: [], view: {} };

export const node = panel("Price", { area: "chart" }, plot);

export function show(newestFirst, view) {
  latest = { trades: newestFirst.filter((trade) => !trade.broken).reverse(), view };
  draw();
}

/** Round prices that enclose the trades, up to ten steps apart. */
function gridPrices(prices) {
  const [low, high] = [Math.min(...prices), Math.max(...prices)];
  const rough = Math.max((high - low) / 8, low < 1 ? 0.0001 : 0.01);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((multiple) => multiple * power >= rough) ?? 10);
  const [first, last] = [Math.floor(low / step - 0.2), Math.ceil(high / step + 0.2)];
  return Array.from({ length: last - first + 1 }, (_, at) => (first + at) * step);
}

function draw() {
  const { trades, view } = latest;
  const { clientWidth: width, clientHeight: height } = plot;
  if (!trades.length) {
    canvas.setAttribute("aria-label", "No trades to chart");
    canvas.replaceChildren(
      svg("text", { x: "50%", y: "50%", class: "middle" }, "No trades today."),
    );
    return;
  }
  const grid = gridPrices(trades.map((trade) => Number(trade.price)));
  const right = width - MARGIN.right;
  const floor = height - MARGIN.bottom;
  const span = (floor - MARGIN.top) * (1 - VOLUME_SHARE);
  const frame = {
    right,
    floor,
    grid,
    x: (at) => MARGIN.left + (at * (right - MARGIN.left)) / trades.length,
    y: (price) => MARGIN.top + (span * (grid.at(-1) - price)) / (grid.at(-1) - grid[0]),
  };
  const [first, last] = [trades[0].price, trades.at(-1).price];
  canvas.setAttribute("aria-label", `Price from ${first} to ${last}`);
  canvas.replaceChildren(...axes(frame, trades), ...series(frame, trades), ...marks(frame, view));
}

const across = ({ right, y }, price, className) =>
  svg("path", { d: `M${MARGIN.left} ${Math.round(y(price)) + 0.5}H${right}`, class: className });

function axes(frame, trades) {
  const { right, floor, grid, x, y } = frame;
  const decimals = grid[1] - grid[0] < 0.009 ? 4 : 2;
  const shapes = grid.map((price) => across(frame, price, "grid"));
  const every = Math.ceil(LABEL_HEIGHT / Math.max(1, y(grid[0]) - y(grid[1])));
  grid.forEach((price, at) => {
    if (at % every || Math.abs(y(price) - y(trades.at(-1).price)) < LABEL_HEIGHT) return;
    shapes.push(svg("text", { x: right + 8, y: y(price) + 4 }, price.toFixed(decimals)));
  });
  const stride = Math.max(1, Math.ceil((trades.length * LABEL_SPACING) / Math.max(1, right)));
  for (let at = 0; at < trades.length && x(at) < right - 50; at += stride) {
    shapes.push(svg("text", { x: x(at), y: floor + 16 }, trades[at].time.slice(11, 19)));
  }
  return shapes;
}

function marks(frame, { prev_close, bands }) {
  const named = {
    "Prev close": prev_close,
    "Lower band": bands?.lower,
    "Upper band": bands?.upper,
  };
  return Object.entries(named)
    .filter(([, price]) => price && price >= frame.grid[0] && price <= frame.grid.at(-1))
    .flatMap(([label, price]) => [
      across(frame, price, "mark"),
      svg("text", { x: frame.right - 2, y: frame.y(price) - 4, class: "named" }, label),
    ]);
}

function series({ right, floor, x, y }, trades) {
  const steps = trades.map((trade, at) => `V${y(trade.price)}H${x(at + 1)}`).join("");
  const most = Math.max(...trades.map((trade) => trade.shares));
  const tallest = (floor - MARGIN.top) * VOLUME_SHARE - 6;
  const bars = trades.map(
    (trade, at) => `M${x(at + 0.5)} ${floor}v${-Math.max(1, (tallest * trade.shares) / most)}`,
  );
  const last = trades.at(-1).price;
  return [
    svg("path", { d: bars.join(""), class: "volume" }),
    svg("path", { d: `M${x(0)} ${y(trades[0].price)}${steps}`, class: "line" }),
    svg("rect", { x: right + 2, y: y(last) - 9, width: MARGIN.right - 6, height: 18, rx: 2 }),
    svg("text", { x: right + 8, y: y(last) + 4, class: "last" }, last),
  ];
}

new ResizeObserver(draw).observe(plot);
