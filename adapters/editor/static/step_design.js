// Step 3: how good is the plan, and what are its stations?
import { compareNumbers, replan, selectStation } from "./actions.js";
import { element } from "./dom.js";
import { KEYS } from "./keys.js";
import { page, storeyOf, view } from "./store.js";
import { button, folded, hint, row, section, table, toggle, warning } from "./widgets.js";

export function designStep() {
  const { findings, cables, warnings, stations } = view();
  const [length, route] = cables;
  return [
    section(
      "findings", "This plan",
      [...findings, { topic: "Data cable", figure: length, detail: route }].map(finding),
      warnings.length > 0 && folded("warnings", `Warnings (${warnings.length})`, warnings.map((text) => element("p", {}, text))),
    ),
    section(
      "station-list", "Stations",
      hint("Drag a station to move and pin it. “Plan the rest” keeps the pinned ones, and places the fewest others."),
      element("div", { class: "picks" }, stations.map(station)),
    ),
    section("numbers", "More or fewer stations", page.curve ? element("div", { class: "picks" }, page.curve.map(number)) : row(button("Compare numbers", compareNumbers, { id: "compare" }))),
    element("section", {}, folded("keys", "Keyboard", table(null, KEYS))),
  ];
}

function finding({ topic, figure, detail, is_problem: isProblem }) {
  return element("article", { class: isProblem && "doubt" }, element("small", {}, topic), isProblem ? warning(figure) : element("b", {}, figure), element("p", {}, detail));
}

function station({ id, role, room, level, is_pinned: isPinned, is_cut_off: isCutOff }) {
  const words = [view().is_mesh && role, room, storeyOf(level)?.name, isPinned && "pinned"].filter(Boolean).join(", ");
  return toggle([element("b", {}, id), element("span", {}, words, isCutOff && warning("cut off"))], id === page.station, () => selectStation(id), { "data-key": id });
}

function number({ count, floor, connected, power, faults }) {
  const words = element("span", {}, `${connected} connect, ${floor} of floor, ${power}`, faults.length > 0 && warning(faults.join(" ")));
  return button([element("b", {}, String(count)), words], () => replan("plan", { count }));
}
