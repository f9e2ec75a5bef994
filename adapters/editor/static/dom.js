// Text from a model reaches the page only through these, and so stays text.
export const byId = (id) => document.getElementById(id);

const isProperty = (name) => name.startsWith("on") || name === "value";
const present = (children) => children.flat(2).filter((each) => each || each === 0);

function filled(node, attributes, children) {
  node.append(...present(children));
  node.properties = {};
  for (const [name, value] of Object.entries(attributes)) {
    if (isProperty(name)) node[name] = node.properties[name] = value;
    else if (value || value === 0) node.setAttribute(name, value === true ? "" : value);
    if (name === "value" && node.tagName === "OPTION") node.setAttribute(name, value);
  }
  return node;
}

/** A browser would break a line at the hyphen of a station's id. */
const withWholeIds = (text) => text.split(/(\bBS-\d+)/).map((part, place) => (place % 2 ? filled(document.createElement("span"), { class: "id" }, [part]) : part));

/** A child or an attribute that is false or empty is left out. */
export function element(tag, attributes = {}, ...children) {
  const parts = present(children).map((child) => (typeof child === "string" && tag !== "option" ? withWholeIds(child) : child));
  return filled(document.createElement(tag), attributes, parts);
}

export const shape = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export function setAttributes(target, attributes) {
  for (const [name, value] of Object.entries(attributes)) target.setAttribute(name, value);
}

export const classes = (table) => Object.keys(table).filter((name) => table[name]).join(" ");

/** Makes these the children. Nodes that match are kept, with their focus, their scrolling and what is being typed. */
export function render(parent, ...children) {
  const keyOf = (node) => `${node.nodeName} ${node.id ?? ""} ${node.getAttribute?.("data-key") ?? ""}`;
  const spare = new Map();
  for (const old of parent.childNodes) spare.set(keyOf(old), [...(spare.get(keyOf(old)) ?? []), old]);
  const nodes = present(children).map((child) => {
    const wanted = child instanceof Node ? child : new Text(child);
    const old = spare.get(keyOf(wanted))?.shift();
    return old ? updated(old, wanted) : wanted;
  });
  for (const old of [...spare.values()].flat()) old.remove();
  nodes.forEach((node, place) => parent.childNodes[place] === node || parent.insertBefore(node, parent.childNodes[place] ?? null));
}

function updated(old, wanted) {
  if (old instanceof Text) {
    if (old.data !== wanted.data) old.data = wanted.data;
    return old;
  }
  for (const name of old.getAttributeNames()) if (name !== "open" && !wanted.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of wanted.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  render(old, ...wanted.childNodes);
  const isTheUsers = old.isPending || (old.isTyping && old === document.activeElement);
  for (const [name, value] of Object.entries(wanted.properties)) if (name !== "value" || !isTheUsers) old[name] = value;
  return old;
}

addEventListener("input", ({ target }) => (target.isTyping = true), true);
addEventListener("change", ({ target }) => (target.isTyping = false), true);
