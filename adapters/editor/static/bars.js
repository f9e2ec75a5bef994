// What frames the plan: the verdict and the tools above it, and the legend under it.
import { chooseLevel, goTo, needsMending, replan, setAdding, stepLevel } from "./actions.js";
import { zoomBy } from "./camera.js";
import { byId, element, render, shape } from "./dom.js";
import { look } from "./jobs.js";
import { page, view } from "./store.js";
import { elsewhereSymbol, readingSymbol, routeSymbol, stationSymbol } from "./symbols.js";
import { button, select, toggle, warning } from "./widgets.js";

export function showBars() {
  render(byId("verdict"), view().verdict.map(({ text, place, is_problem: isProblem }) => button(isProblem ? warning(text) : text, () => goTo(place))));
  fitVerdict();
  render(byId("tools"), tools());
  if (page.scene) render(byId("legend"), element("div", {}, colours(page.scene)), element("div", {}, symbols(page.scene)));
}

// The more it has to say, the smaller it is set, so that it stays one line in any font.
export function fitVerdict() {
  const line = byId("verdict");
  for (let size = 15; size >= 11.5; size -= 0.5) {
    line.style.fontSize = `${size}px`;
    if (line.offsetHeight <= parseFloat(getComputedStyle(line).minHeight)) return;
  }
}

function tools() {
  const { storeys, stations, maps } = view();
  const isDue = view().readings.length ? needsMending() : !view().is_searched;
  const count = (level) => stations.filter((each) => each.level === level).length;
  const names = storeys.map(({ level, name }) => [String(level), `${name} (${count(level)})`]).reverse();
  const stair = (by, sign, name, end) => button(sign, () => stepLevel(by), { "aria-label": name, title: name, disabled: page.level === storeys.at(end).level });
  return [
    element(
      "div", { class: "joined" },
      select(names, String(page.level), { id: "level", "aria-label": "Storey, with its number of stations", onchange: ({ target }) => chooseLevel(Number(target.value)) }),
      stair(1, "\u2191", "Storey above", -1), stair(-1, "\u2193", "Storey below", 0),
    ),
    toggle("All storeys", page.isStacked, () => look({ isStacked: !page.isStacked }), { id: "stacked" }),
    select(maps, page.map, { id: "map", "aria-label": "Map", title: "What the map shows", onchange: ({ target }) => look({ map: target.value, isStacked: false }) }),
    element(
      "div", { class: "joined" },
      button("+", () => zoomBy(1.5), { "aria-label": "Zoom in" }),
      button("\u2212", () => zoomBy(1 / 1.5), { "aria-label": "Zoom out" }),
      button("Fit", () => zoomBy(0)),
    ),
    toggle("Add station", page.isAdding, () => setAdding(!page.isAdding), { id: "add" }),
    button(needsMending() ? "Mend the plan" : "Plan the rest", () => replan(), { id: "plan", class: isDue && "main", title: "Keeps the pinned stations, and places the fewest others" }),
  ];
}

const key = (symbol, text, width = 26) => element("span", {}, symbol && shape("svg", { viewBox: `${-width / 2} -13 ${width} 26`, width: width * 0.7, height: 17 }, symbol), text);
const swatch = (attributes) => shape("rect", { class: "swatch", x: -12, y: -8, width: 24, height: 16, ...attributes });

function colours({ isStacked, legend }) {
  if (isStacked) return key(null, "Every storey, with the links and cables between them. Click a storey to open it.");
  const hatching = shape("path", { class: "hatching", d: "M-12 4L0 -8M-8 8L8 -8M0 8L12 -4" });
  return legend.map(([fill, text], place) => key(fill && [swatch({ fill }), !place && hatching], text)); // the first is "not covered"
}

/** Only those that the plan shows. */
function symbols(scene) {
  const { is_mesh: isMesh, stations, readings, zones } = scene.view;
  const here = stations.filter((each) => each.level === scene.level);
  const line = (changesFloor) => routeSymbol([-20, 0], [20, 0], changesFloor);
  if (scene.isStacked) return scene.symbols.map(([figures, text]) => key(figures.map(([layer, d]) => shape("path", { class: layer, d })), text, 32));
  return [
    key(stationSymbol({}), isMesh ? "gateway" : "station"),
    isMesh && key(stationSymbol({ role: "router" }), "router"),
    key(stationSymbol({ is_pinned: true }), "pinned"),
    here.some((each) => each.is_on_wall) && key(stationSymbol({ is_on_wall: true }), "on a wall"),
    here.some((each) => !each.is_ours) && key(stationSymbol({ is_ours: false }), "the model's own"),
    here.some((each) => each.is_cut_off) && key(stationSymbol({ role: "router", is_cut_off: true }), "cut off"),
    scene.routes.length > 0 && key(line(false), "route", 40),
    scene.routes.some(({ from, to }) => from.level !== to.level) && key([line(true), shape("g", { transform: "translate(20)" }, elsewhereSymbol())], "to another storey", 54),
    scene.failing && key(swatch({ class: "failing" }), "breaks a rule"),
    zones.length > 0 && key(swatch({ class: "zoned" }), "zone"),
    readings.some((each) => each.is_heard) && key(readingSymbol(true), "heard"),
    readings.some((each) => !each.is_heard) && key(readingSymbol(false), "not heard"),
  ];
}
