// The Risk view: each firm's use against its limits.

import { el, panel, searchBox, write } from "./dom.js";
import { count, money, plain, sum, time, withCommas, words } from "./format.js";
import { Poll } from "./poll.js";
import { noteSubject } from "./route.js";
import { Table } from "./table.js";

// Each running total that has a limit: its name, its use, and the limit's table and key.
const GAUGES = [
  ["Open exposure", (a) => a.exposure.open, "gross_exposure", "open"],
  ["Executed exposure", (a) => a.exposure.executed, "gross_exposure", "executed"],
  ["Notional exposure", (a) => a.exposure.notional, "gross_exposure", "notional"],
  ["Kill switch, executed", (a) => a.exposure.executed, "kill_switch", "gross_executed"],
  ["Kill switch, notional", (a) => a.exposure.notional, "kill_switch", "gross_notional"],
  ["Routed shares", (a) => a.routed_shares, "cumulative_volume", "shares"],
  ["Message rate", (a) => a.messages, "rate", "per_port"],
];

let chosen = "";
let firms = [];

const amount = (value) => (typeof value === "string" ? money(value) : count(value));
const accounts = (firm) => [["Firm", firm], ...Object.entries(firm.sessions)];

/** All of a firm's own totals, and those of its sessions that have a limit. */
function gauges(firm) {
  return accounts(firm).flatMap(([scope, account]) =>
    GAUGES.map(([name, use, table, key]) => {
      const limit = account.limits[table]?.[key];
      return { scope, name, use: use(account), limit, share: limit ? use(account) / limit : null };
    }).filter((gauge) => gauge.use !== undefined && (gauge.limit || account === firm)),
  );
}

function meter(share) {
  if (share === null) return { text: "no limit", tone: "dim" };
  const tone = share >= 0.9 ? "meter high" : share >= 0.75 ? "meter raised" : "meter";
  return { text: `${Math.floor(share * 100 + 1e-9)}%`, bar: share, tone };
}

function nearest(firm) {
  const shares = gauges(firm).flatMap(({ share }) => share ?? []);
  return meter(shares.length ? Math.max(...shares) : null);
}

function state(firm) {
  if (firm.blocked) return { text: firm.killed ? "Killed" : "Blocked", tone: "bad" };
  if (accounts(firm).some(([, each]) => each.blocked))
    return { text: "Session blocked", tone: "warn" };
  return firm.simulated ? { text: "Simulated", tone: "dim" } : { text: "Trading", tone: "good" };
}

const list = new Table(
  "Firms",
  [
    ["Firm", "name", (firm) => firm.mpid],
    ["State", "", state],
    ["Open", "num", (firm) => money(firm.exposure.open)],
    ["Executed", "num", (firm) => money(firm.exposure.executed)],
    ["Rejects", "num", (firm) => count(sum(firm.rejects))],
    ["Nearest limit", "num wide", nearest],
  ],
  { key: (firm) => firm.mpid, choose: (firm) => open(firm.mpid), empty: "No firms." },
);
const search = searchBox("Firm", showList);
list.follow(search);

function showList() {
  list.show(firms.filter((firm) => firm.mpid.includes(search.value.trim().toUpperCase())));
}

const use = new Table("Use against limits", [
  ["Of", "name dim", (gauge) => gauge.scope],
  ["Measure", "", (gauge) => gauge.name],
  ["Use", "num", (gauge) => amount(gauge.use)],
  ["Limit", "num", (gauge) => amount(gauge.limit)],
  ["Used", "num wide", (gauge) => meter(gauge.share)],
]);

const settings = new Table("Controls in force", [
  ["Of", "name dim", (row) => row.scope],
  ["Control", "", (row) => row.control],
  ["Rejects", "num warn", (row) => count(row.rejects)],
  ["Setting", "wide", (row) => withCommas(row.setting)],
]);

const notices = new Table(
  "Breaches and warnings",
  [
    ["Time", "dim figure", (notice) => time(notice.time)],
    ["Of", "name dim", (notice) => notice.scope],
    ["What", "wide", noticeCell],
  ],
  { empty: "None." },
);

function noticeCell({ text, measure, percent, use: used, limit }) {
  if (text) return { text, tone: "bad" };
  const warning = `${words(measure)} of ${money(used)} reached ${percent}% of ${money(limit)}`;
  return { text: warning, tone: "warn" };
}

/** The firm's controls, then those that a session sets otherwise. */
function controlsOf(firm) {
  return accounts(firm).flatMap(([scope, account]) =>
    Object.keys({ ...account.limits, ...account.rejects }).flatMap((control) => {
      const setting = account.limits[control] ? plain(account.limits[control]) : "";
      const rejects = account === firm ? firm.rejects[control] : undefined;
      const own = account === firm || setting !== plain(firm.limits[control]);
      return own && (setting || rejects) ? { scope, control, setting, rejects } : [];
    }),
  );
}

const why = el("p.banner");
const whose = el("span.legend");

function showFirm() {
  const firm = firms.find((each) => each.mpid === chosen);
  const all = firm ? accounts(firm) : [];
  const noted = all.flatMap(([scope, { warnings, breaches }]) =>
    [...warnings, ...breaches].map((notice) => ({ ...notice, scope })),
  );
  write(whose, firm?.mpid);
  write(why, all.map(([, account]) => account.why).find(Boolean));
  use.show(firm ? gauges(firm) : []);
  settings.show(firm ? controlsOf(firm) : []);
  notices.show(noted.sort((a, b) => a.time.localeCompare(b.time)).reverse());
}

async function load(get) {
  firms = (await get("firms")).firms.sort((a, b) => a.simulated - b.simulated);
  showList();
  open(firms.some((firm) => firm.mpid === chosen) ? chosen : firms[0]?.mpid);
}

export function open(subject) {
  chosen = subject || chosen;
  list.mark(chosen);
  noteSubject("risk", chosen);
  showFirm();
}

export const polls = [new Poll(1_000, load)];
export const node = el(
  "div.view.risk",
  {},
  panel("Firms", { area: "list", tools: [search] }, list.node),
  panel("Use against limits", { area: "use", tools: [whose] }, why, use.node),
  panel("Controls in force", { area: "settings" }, settings.node),
  panel("Breaches and warnings", { area: "notices" }, notices.node),
);
