// The few parts that every panel is built from.
import { element } from "./dom.js";

export const button = (text, onclick, attributes = {}) => element("button", { type: "button", onclick, ...attributes }, text);
export const toggle = (text, isOn, onclick, attributes = {}) => button(text, onclick, { "aria-pressed": String(isOn), ...attributes });
export const hint = (text) => text && element("p", { class: "hint" }, text);
export const row = (...children) => element("div", { class: "row" }, ...children);

export const select = (options, value, attributes) =>
  element("select", { ...attributes, value }, options.map(([key, text]) => element("option", { value: key }, text)));

export const section = (id, title, ...children) => element("section", { id }, element("h2", { tabindex: "-1" }, title), ...children);
export const folded = (key, title, ...children) => element("details", { "data-key": key }, element("summary", {}, title), ...children);

/** A problem has a sign and a word, and not only a colour. */
export const warning = (text) => element("b", { class: "problem" }, element("i", { class: "sign", "aria-hidden": "true" }, "!"), text);

export const table = (header, rows, attributes = {}) => element(
  "table", attributes,
  header && element("thead", {}, element("tr", {}, header.map((cell) => element("th", { scope: "col" }, cell)))),
  element("tbody", {}, rows.map((cells) => element("tr", {}, cells.map((cell) => element("td", {}, cell))))),
);

export const capital = (text) => text[0].toUpperCase() + text.slice(1);
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
