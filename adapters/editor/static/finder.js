// Selects rooms by a part of their name or number.
import { selectRooms } from "./actions.js";
import { element } from "./dom.js";
import { tell } from "./jobs.js";
import { view } from "./store.js";

function find(event) {
  event.preventDefault();
  const rooms = Object.entries(view().rooms).map(([id, { label }]) => ({ id, label: label.toLowerCase() }));
  const words = event.target.elements[0].value.toLowerCase().split(";").map((each) => each.trim()).filter(Boolean);
  const fitting = (word) => {
    const whole = rooms.filter(({ label }) => ` ${label} `.includes(` ${word} `)); // "10" is room 10, and not also 101
    return whole.length ? whole : rooms.filter(({ label }) => label.includes(word));
  };
  const unknown = words.filter((word) => !fitting(word).length);
  selectRooms([...new Set(words.flatMap(fitting).map(({ id }) => id))]);
  if (unknown.length) tell(`No room has this in its name or number: ${unknown.join("; ")}.`);
}

export const roomFinder = (id, example, ...more) => element(
  "form", { class: "row", onsubmit: find },
  element("input", { id, list: "room-names", placeholder: example, "aria-label": "Find rooms by name or number", autocomplete: "off" }),
  element("button", {}, "Find"), more,
);
