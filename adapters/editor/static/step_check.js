// Step 1: is the model read rightly?
import { isLit, light } from "./actions.js";
import { element } from "./dom.js";
import { choose } from "./files.js";
import { edit } from "./jobs.js";
import { view } from "./store.js";
import { button, capital, folded, hint, row, section, select, toggle, warning } from "./widgets.js";

const spaced = (name) => name.replaceAll("_", " ");
const show = (what, title) => toggle(isLit(what) ? "Hide" : "Show", isLit(what), () => light(what, { title }), { class: "show" });

export function checkStep() {
  const { checks, rests_on: restsOn, wall_types: types, floor } = view();
  const [doubts, notes] = ["doubt", "note"].map((severity) => checks.map(check).filter((_, place) => checks[place].severity === severity));
  return [
    section("models", "Models", models()),
    section(
      "checks", "Checks on the model",
      doubts.length ? doubts : hint("Nothing casts doubt on this plan."),
      notes.length > 0 && folded("notes", `Notes (${notes.length})`, notes),
      floor && hint(floor.join(". ")),
    ),
    types.length + restsOn.length > 0 && section(
      "rests-on", "What the plan rests on",
      hint("These types decide the plan most. Confirm or correct what each is made of."),
      restsOn.map(reliance),
      folded("types", `All types (${types.length})`, types.map(wallType)),
    ),
  ];
}

function models() {
  const link = (name, place) => element(
    "li", {}, element("span", {}, name, element("small", {}, " linked")), button("Remove", () => edit("unlink", { place }), { "aria-label": `Remove ${name}` }),
  );
  return [
    element("ul", { class: "list" }, element("li", {}, element("span", {}, view().title, element("small", {}, view().linked.length ? " main" : " with no links"))), view().linked.map(link)),
    row(button("Add linked model", () => choose("link")), button("Open another", () => choose("open"))),
  ];
}

function check({ severity, title, message, has_place: hasPlace }, place) {
  return element(
    "article", { class: severity },
    element("header", {}, severity === "doubt" ? warning(`Doubt: ${title}`) : element("b", {}, capital(title)), hasPlace && show({ check: place }, capital(title))),
    element("p", {}, message),
  );
}

function classChoice(name, value, choose, first = []) {
  const options = [...new Set([...view().classes, value])].map((each) => [each, spaced(each)]);
  return select([...first, ...options], value, { "aria-label": `What ${name} is made of`, onchange: ({ target }) => choose(target.value, target) });
}

function reliance(type) {
  const choose = (name, field) => edit("rely", { key: type.key, material_class: name }, field);
  return element(
    "article", { class: type.is_doubt && "doubt", "data-key": type.key.slice(0, 2).join(" ") },
    element("header", {}, element("b", {}, type.type), show({ reliance: type.key }, type.type)),
    element("p", {}, type.is_doubt ? warning(`${type.certainty}.`) : `${type.certainty}.`, ` ${type.stakes}`),
    row(classChoice(type.type, type.class, choose), !type.is_set && button("Confirm", () => choose(type.class), { class: "confirm" })),
  );
}

function wallType(type) {
  const choose = (name, field) => edit("wall_type", { name: type.name, material_class: name }, field);
  const source = type.basis === "settings" ? "set by you" : type.guessed ? "a guess" : `from its ${type.basis}`;
  return element(
    "article", { "data-key": `${type.kind} ${type.type}` },
    element("header", {}, element("b", {}, type.name), show({ wall_type: type.type }, type.name)),
    element("p", {}, `${type.count} × ${type.kind}, ${Math.round(type.thickness_m * 1000)} mm, ${type.loss_db} dB, ${source}.`),
    row(
      classChoice(type.name, type.class, choose, type.basis === "settings" ? [["", "as the model says"]] : []),
      type.guessed && button("Confirm", () => choose(type.class), { class: "confirm" }),
    ),
  );
}
