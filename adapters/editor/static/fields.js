// A setting as a field of the form.
import { element } from "./dom.js";
import { edit } from "./jobs.js";
import { page, view } from "./store.js";
import { button, select } from "./widgets.js";

export const fieldsOf = (group) => view().form.filter((each) => each.group === group).map(field);

export function field(setting) {
  const { name, label, help, rooms } = setting;
  const id = `field-${name}`;
  const attributes = { id, name, "aria-describedby": help && `${id}-help` };
  const isLong = setting.default.length > 14;
  return element(
    "div", { class: rooms || isLong ? "field wide" : "field", "data-key": name },
    element("label", { for: id }, label),
    rooms ? roomList(setting, attributes) : control(setting, attributes),
    help && element("small", { id: `${id}-help` }, help, isLong && ` Default: ${setting.default}`),
    page.message?.field === name && element("p", { class: "refusal", role: "alert" }, page.message.text),
  );
}

function control({ name, choices, value, default: usual }, attributes) {
  const onchange = ({ target }) => edit("setting", { name, text: target.value }, target);
  if (choices) return select(choices, value, { ...attributes, onchange });
  return element("input", { ...attributes, onchange, value, placeholder: usual.length <= 14 && usual, autocomplete: "off" });
}

/** Each entry is a room's name, or a pattern such as Office*. */
function roomList({ name, rooms }, attributes) {
  const now = () => view().form.find((each) => each.name === name).rooms;
  const add = ({ target }) => {
    const typed = target.value.trim();
    if (typed) edit("names", () => ({ name, names: [...now(), typed] }), target);
  };
  const chip = (entry) => {
    const text = Object.hasOwn(view().rooms, entry) ? view().rooms[entry].label : entry;
    const remove = () => edit("names", () => ({ name, names: now().filter((each) => each !== entry) }));
    return element("span", { class: "chip" }, text, button("\u00d7", remove, { "aria-label": `Remove ${text}` }));
  };
  return [
    element("input", { ...attributes, list: "room-names", value: "", placeholder: "Add a room, or a pattern such as Office*", onchange: add }),
    rooms.length > 0 && element("div", { class: "chips" }, rooms.map(chip)),
  ];
}
