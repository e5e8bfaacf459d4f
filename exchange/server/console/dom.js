// Building the page. Text only ever goes in as text nodes, so a client's words cannot be markup.

export const byId = (id) => document.getElementById(id);

/** el("td.num.bid", {title: "Best"}, "9.20"): a tag with classes, attributes and children. */
export function el(name, attributes = {}, ...children) {
  const [tag, ...classes] = name.split(".");
  const node = document.createElement(tag);
  if (classes.length) node.className = classes.join(" ");
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(key, value);
    else if (value !== undefined) node.setAttribute(key, value);
  }
  node.append(...children);
  return node;
}

/** Leaves unchanged text alone, because rewriting it would drop the reader's selection. */
export function write(node, value, className) {
  const text = String(value ?? "").replace(/[\0-\x1f]/g, controlPicture);
  if (node.textContent !== text) node.textContent = text;
  if (className !== undefined && node.className !== className) node.className = className;
}

const controlPicture = (char) => String.fromCharCode(0x2400 + char.charCodeAt(0));

/** A titled box. `tools` stand at the right of the title. */
export function panel(title, { area = "", tools = [] }, ...children) {
  return el(
    area ? `section.panel.${area}` : "section.panel",
    { "aria-label": title },
    el("div.bar", {}, el("h2", {}, title), ...tools),
    ...children,
  );
}

export function searchBox(label, input) {
  const plain = { autocomplete: "off", spellcheck: "false" };
  return el("input", { type: "search", "aria-label": label, placeholder: label, input, ...plain });
}

/** Labelled figures. show() takes [label, text, class] for each. */
export function figures(className = "figures") {
  const node = el(`dl.${className}`);
  function show(entries) {
    while (node.children.length > entries.length) node.lastChild.remove();
    entries.forEach(([label, text, tone = ""], index) => {
      const pair = node.children[index] ?? node.appendChild(el("div", {}, el("dt"), el("dd")));
      write(pair.firstChild, label);
      write(pair.lastChild, text ?? "–", tone);
    });
  }
  return { node, show };
}
