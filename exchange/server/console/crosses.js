// Why each cross printed where it did: the prices it weighed, and the test that chose one.

import { el, write } from "./dom.js";
import { count, plain, time, words } from "./format.js";
import { Table } from "./table.js";

function explanation(cross) {
  const outcome = cross.shares ? `${count(cross.shares)} at ${cross.price}` : "nothing traded";
  const decided = cross.decided_by ? ` · decided by ${plain(cross.decided_by)}` : "";
  const columns = Object.keys(cross.candidates[0] ?? {}).map((key) => [
    words(key),
    "num",
    (candidate) => plain(candidate[key]),
  ]);
  const candidates = new Table("Candidate prices", columns, {
    tone: (candidate) => (candidate.price === cross.price ? "crossed" : ""),
  });
  candidates.show(cross.candidates);
  return el(
    "details",
    {},
    el("summary", {}, `${time(cross.time)} ${words(cross.cross)} cross: ${outcome}${decided}`),
    el("ol", {}, ...cross.tests.map((test) => el("li", {}, plain(test)))),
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
