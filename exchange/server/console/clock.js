// The controls that move the market clock.

import { send } from "./api.js";
import { form, number, text } from "./form.js";

const MINUTE_MS = 60_000;

async function move(body) {
  const clock = await send("POST", "clock", body);
  return `It is ${clock.time.slice(0, 8)} on ${clock.date}, at speed ${clock.speed}.`;
}

/** To some minutes before today's `bell`, or to `usual` on the next trading day if that is past. */
async function jump(bell, minutesBefore, usual) {
  const clock = await send("GET", "clock");
  const instant = new Date(Date.parse(clock[bell]) - minutesBefore * MINUTE_MS);
  if (instant > Date.parse(clock.now)) return move({ set: instant.toISOString() });
  const next = clock.next_trading_day;
  if (!confirm(`That time has passed today. Go on to ${next}? Today's day orders will expire.`)) {
    return "The clock was not moved.";
  }
  return move({ set: `${next}T${usual}` });
}

const apply = ({ seconds, ...body }) =>
  move(seconds ? { ...body, advance_ms: seconds * 1_000 } : body);

export const node = form(
  [
    text("set", "Go to", { placeholder: "15:59:00" }),
    number("seconds", "Or advance, s", { pattern: String.raw`\d*\.?\d+` }),
    number("speed", "Speed", { placeholder: "0 stops it" }),
  ],
  [
    ["Move clock", apply, "primary"],
    ["Open − 2 min", () => jump("market_open", 2, "09:28:00")],
    ["To open", () => jump("market_open", 0, "09:30:00")],
    ["Close − 5 min", () => jump("market_close", 5, "15:55:00")],
    ["To close", () => jump("market_close", 0, "16:00:00")],
  ],
);
