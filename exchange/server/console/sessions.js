// The Sessions view: each session's state, refused logons, and the chosen session's messages.

import { el, panel, searchBox } from "./dom.js";
import * as log from "./fixlog.js";
import { count, time } from "./format.js";
import { Poll } from "./poll.js";
import { noteSubject } from "./route.js";
import { Table } from "./table.js";

let chosen = "";
let sessions = [];

const state = (session) =>
  session.logged_on ? { text: "● Logged on", tone: "good" } : { text: "○ Logged off", tone: "dim" };
const alarming = (number) => ({ text: count(number), tone: number ? "warn" : "dim" });

const list = new Table(
  "Sessions",
  [
    ["CompID", "name", (session) => session.comp_id],
    ["State", "", state],
    ["Firm", "", (session) => session.mpid],
    ["Version", "dim", (session) => `${session.fix} ${session.dialect}`],
    ["Peer", "dim figure", (session) => session.peer],
    ["Next in", "num", (session) => count(session.next_in)],
    ["Next out", "num", (session) => count(session.next_out)],
    ["Session rejects", "num", (session) => alarming(session.rejects)],
    ["Last refused logon", "wide warn", (session) => session.last_refusal],
  ],
  {
    key: (session) => session.comp_id,
    choose: (session) => open(session.comp_id),
    empty: "No sessions.",
  },
);
const search = searchBox("CompID", showList);
list.follow(search);

function showList() {
  const typed = search.value.trim().toUpperCase();
  list.show(sessions.filter((session) => session.comp_id.toUpperCase().includes(typed)));
}

const refusals = new Table(
  "Refused logons",
  [
    ["Wall time", "dim figure", (refusal) => time(refusal.time)],
    ["CompID", "name", (refusal) => refusal.comp_id],
    ["Why", "wide", (refusal) => `${refusal.why} (from ${refusal.peer})`],
  ],
  { key: (refusal) => JSON.stringify(refusal), empty: "None." },
);

const findings = new Table(
  "Conduct",
  [
    ["Wall time", "dim figure", (finding) => time(finding.time)],
    ["Finding", "wide", (finding) => finding.text],
  ],
  { key: (finding) => JSON.stringify(finding), empty: "Nothing to report." },
);

function showFindings() {
  findings.show(
    sessions.find((session) => session.comp_id === chosen)?.findings.toReversed() ?? [],
  );
}

async function load(get) {
  const answer = await get("sessions");
  sessions = answer.sessions;
  showList();
  refusals.show(answer.refusals.toReversed());
  if (!sessions.some((session) => session.comp_id === chosen)) {
    choose((sessions.find((session) => session.logged_on) ?? sessions[0])?.comp_id ?? "");
  }
  showFindings();
}

function choose(compId) {
  chosen = compId;
  list.mark(chosen);
  noteSubject("sessions", chosen);
  log.follow(chosen);
  showFindings();
}

export const open = (subject) => choose(subject || chosen);
export const forget = log.forget;
export const polls = [new Poll(1_000, load), log.poll];
export const node = el(
  "div.view.sessions",
  {},
  panel("Sessions", { area: "list", tools: [search] }, list.node),
  log.node,
  log.detail,
  panel("Refused logons", { area: "refusals" }, refusals.node),
  panel("Conduct", { area: "conduct" }, findings.node),
);
