// Shows one view at a time, and handles the keys that work everywhere.
//
// A view has a `node`, its `polls` and open(subject). It may have forget(), which drops what it
// remembers of a venue that has since been reset.

import * as controls from "./controls.js";
import { el } from "./dom.js";
import { words } from "./format.js";
import { venue } from "./header.js";
import * as market from "./market.js";
import * as orders from "./orders.js";
import { refreshAll } from "./poll.js";
import * as risk from "./risk.js";
import { address, readRoute } from "./route.js";
import * as sessions from "./sessions.js";
import "./token.js";

const views = new Map(Object.entries({ market, sessions, orders, risk, controls }));
const tabs = [...views.keys()].map((name) => el("a", { href: address(name) }, words(name)));
let shown = null;

function navigate() {
  const route = readRoute();
  const name = views.has(route.view) ? route.view : "market";
  const previous = shown;
  shown = views.get(name);
  previous?.polls.forEach((poll) => poll.stop());
  for (const view of views.values()) view.node.hidden = view !== shown;
  for (const tab of tabs) tab.setAttribute("aria-current", tab.hash === address(name) && "page");
  shown.open(route.subject);
  shown.polls.forEach((poll) => poll.start());
  if (previous && previous !== shown) shown.node.focus();
}

function press(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.closest("dialog")) return;
  if (event.target.matches("input:not([type=checkbox]), select")) {
    if (event.key === "Escape") shown.node.focus();
  } else if (event.key === "/") {
    event.preventDefault();
    const searches = [...shown.node.querySelectorAll("[type=search]")];
    const field = searches.at(-1) ?? shown.node.querySelector("input");
    field.focus();
    field.select();
  } else if (/^[1-9]$/.test(event.key)) {
    tabs[event.key - 1]?.click();
  }
}

for (const view of views.values()) view.node.tabIndex = -1;
document.querySelector("nav").append(...tabs);
document.querySelector("main").append(...[...views.values()].map((view) => view.node));
document.addEventListener("keydown", press);
window.addEventListener("hashchange", navigate);
venue.addEventListener("fresh", () => {
  for (const view of views.values()) view.forget?.();
  refreshAll();
});
navigate();
