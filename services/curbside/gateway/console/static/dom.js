// Builds and updates elements. Strings go in as text and never as markup.

export const find = (selector, within = document) => within.querySelector(selector);

export function element(tag, className = "", ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

/** Assigns only what has changed, so that an idle panel costs no layout. */
export function set(node, properties) {
  for (const [name, value] of Object.entries(properties)) {
    if (node[name] !== value) node[name] = value;
  }
}

export const setText = (node, text) => set(node, { textContent: String(text ?? "") });

export const row = (...classNames) => element("tr", "", ...classNames.map((name) => element("td", name)));

export function fillRow(tr, texts) {
  texts.forEach((text, at) => setText(tr.cells[at], text));
}

/** Returns a function that makes `parent` show a list. A node stays, with its focus, while its key does. */
export function list(parent, { key, create, update = () => {} }) {
  let nodes = new Map();
  return (items) => {
    const wanted = new Map(items.map((item) => [key(item), item]));
    for (const [name, node] of nodes) if (!wanted.has(name)) node.remove();
    const before = nodes;
    nodes = new Map();
    let next = parent.firstElementChild;
    for (const [name, item] of wanted) {
      const node = before.get(name) ?? create(item);
      nodes.set(name, node);
      update(node, item);
      if (node === next) next = node.nextElementSibling;
      else parent.insertBefore(node, next);
    }
  };
}

/** Returns a function that gives a select its `[value, label]` options and its value. */
export function options(select) {
  const show = list(select, { key: ([value]) => value, create: ([value, label]) => new Option(label, value) });
  let shown;
  return (pairs, value) => {
    show(pairs);
    // An open menu must not be snapped back on every frame.
    if (value !== shown || document.activeElement !== select) set(select, { value: (shown = value) });
  };
}
