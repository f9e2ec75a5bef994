// Step 2: what is needed? The few settings that most projects touch stand open, and the rest come in their groups.
import { selectRooms } from "./actions.js";
import { byId, element } from "./dom.js";
import { field, fieldsOf } from "./fields.js";
import { choose } from "./files.js";
import { roomFinder } from "./finder.js";
import { edit } from "./jobs.js";
import { compareRadios } from "./radios.js";
import { page, storeyOf, update, view } from "./store.js";
import { button, folded, hint, row, section } from "./widgets.js";

const OPEN_GROUPS = ["network", "needs", "prices"];

export function needsStep() {
  return [
    section("network", "Radio", row(button("Compare radios", compareRadios, { id: "compare-radios", class: "main" })), fieldsOf("network")),
    section("rules", "What the plan must meet", hint("A change scores the stations where they are. Then plan the rest."), fieldsOf("needs")),
    section("zones", "Zones", zones()),
    section("prices", "Prices", hint("None is built in. Give those that you know."), fieldsOf("prices")),
    section("settings", "All other settings", settings()),
  ];
}

function zones() {
  const zone = ({ rooms, where, asks }, place) => element(
    "article", {},
    element("header", {}, element("b", {}, `Zone ${place + 1}`), button("Select", () => selectRooms(rooms)), button("Remove", () => edit("unzone", { place }))),
    element("p", {}, `${where}.`), asks.map((text) => element("p", {}, text)),
  );
  return [
    view().zones.map(zone),
    hint("A zone gives some rooms rules of their own. Click a room, Shift-click more, or find them by name."),
    roomFinder("find", "Lab; 102", button("This storey", () => selectRooms(storeyOf(page.level).rooms.filter((id) => view().rooms[id].is_served)))),
  ];
}

function search({ target }) {
  update({ filter: target.value });
  byId("settings").scrollIntoView({ block: "start" });
}

function settings() {
  const { form } = view();
  const wanted = page.filter.trim().toLowerCase();
  const others = form.filter((each) => !OPEN_GROUPS.includes(each.group));
  const found = others.filter(({ name, label, help }) => `${name} ${label} ${help}`.toLowerCase().includes(wanted));
  const group = (title) => {
    const changed = others.filter((each) => each.group === title && each.value).length;
    return folded(title, changed ? `${title} (${changed} set)` : title, fieldsOf(title));
  };
  return [
    row(
      element("input", { id: "filter", type: "search", placeholder: "Search settings", "aria-label": "Search settings", oninput: search }),
      button("Load a file", () => choose("load"), { title: "A settings file (TOML), such as the one that this page downloads" }),
    ),
    wanted ? (found.length ? found.map(field) : hint("No other setting has that in its name.")) : [...new Set(others.map((each) => each.group))].map(group),
  ];
}
