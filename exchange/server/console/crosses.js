// Why each cross printed where it did: the prices it weighed, and the test that chose one.

import { el, write } from "./dom.js";
import { count, crossName, imbalanceCell, priceCell, time } from "./format.js";
import { Table } from "./table.js";

const NEIGHBOURS = 3; // candidates shown on each side of the chosen price
const CANDIDATE_COLUMNS = [
  ["Candidate price", "num price", (candidate) => priceCell(candidate.price)],
  ["Paired", "num", (candidate) => count(candidate.paired)],
  ["Imbalance", "num", imbalanceCell],
];

function testLine({ test, basis, reference, low, high, passed }) {
  const range = reference ? `${reference}, so ${low} to ${high}` : "none";
  return `Price test ${test} ${passed ? "passed" : "failed"}: ${basis} ${range}`;
}

function explanation(cross) {
  const outcome = cross.executed ? `${count(cross.shares)} at ${cross.price}` : "nothing traded";
  const decided = cross.decided_by ? `Decided by ${cross.decided_by}` : `Rule ${cross.rule}`;
  const candidates = new Table("Candidate prices", CANDIDATE_COLUMNS, {
    tone: (candidate) => (candidate.price === cross.price ? "crossed" : ""),
  });
  const at = cross.candidates.findIndex((candidate) => Number(candidate.price) >= cross.price);
  candidates.show(cross.candidates.slice(Math.max(0, at - NEIGHBOURS), at + NEIGHBOURS + 1));
  candidates.node.hidden = !cross.candidates.length;
  return el(
    "details",
    {},
    el("summary", {}, `${time(cross.time)} ${crossName(cross.cross)}: ${outcome}`),
    el("ul", {}, ...[decided, ...cross.tests.map(testLine)].map((line) => el("li", {}, line))),
    candidates.node,
  );
}

export function crossList(empty) {
  const list = el("div");
  const note = el("p.note");
  let drawn = "";
  function show(crosses) {
    write(note, crosses.length ? "" : empty);
    if (drawn === JSON.stringify(crosses)) return;
    drawn = JSON.stringify(crosses);
    list.replaceChildren(...crosses.map(explanation).reverse());
    list.firstChild?.setAttribute("open", "");
  }
  return { node: el("div.scroll.crosses", {}, list, note), show };
}
