// The drawing. The building is in the drawing's units; markers, routes and labels are in pixels, over it.
import * as camera from "./camera.js";
import { byId, classes, render, setAttributes, shape } from "./dom.js";
import { boxAt, boxesAlong, lettering } from "./lettering.js";
import { isCurrent, page } from "./store.js";
import { BADGE_RADIUS, MARKER_RADIUS, elsewhereSymbol, readingSymbol, routeSymbol, stationSymbol } from "./symbols.js";

let drawn = null;

const setPath = (id, d = "") => byId(id).getAttribute("d") === d || byId(id).setAttribute("d", d);
const outlineOf = (ids) => page.scene.rooms.filter((room) => ids.includes(room.id)).map((room) => room.outline).join("");

export function showPlan() {
  const { scene } = page;
  byId("drawing").setAttribute("class", classes({ stale: !isCurrent(), adding: page.isAdding, dragging: page.live, stacked: scene?.isStacked, "by-station": page.map === "station" }));
  if (!scene) return;
  if (drawn !== scene) showBuilding((drawn = scene));
  if (!scene.isStacked) {
    showColours({ ...scene, ...page.live });
    setPath("marked", page.lit?.marks[scene.level]);
    setPath("chosen", outlineOf(page.rooms));
    setPath("zoned", outlineOf(scene.view.zones.flatMap((zone) => zone.rooms)));
    byId("route").setAttribute("points", (page.point?.route ?? []).join(" "));
  }
  byId("problems").textContent = page.live?.problems.join(" ") ?? (page.isAdding ? "Click where the station should go, or press Enter." : "");
  showOverlay();
}

function showBuilding(scene) {
  camera.setFrame(scene.frame ?? scene.view.frame);
  // The server has drawn these, and escapes all text.
  byId("base").innerHTML = scene.isStacked ? "" : scene.svg;
  byId("stack").innerHTML = scene.isStacked ? scene.svg : "";
  if (scene.isStacked) return byId("stack").append(...scene.plates.map(([level, d]) => shape("path", { class: "opens", d, "data-level": level })));
  setPath("floor", scene.floor);
  setPath("permitted", scene.permitted);
  setPath("wall-strips", scene.wall_strips);
  byId("areas").replaceChildren(...scene.areas.map((d) => shape("path", { d })));
}

function showColours({ heat, fills = [], uncovered, failing }) {
  const { uri, ...box } = heat ?? {};
  byId("heat").toggleAttribute("hidden", !heat);
  if (heat && byId("heat").getAttribute("href") !== uri) setAttributes(byId("heat"), { ...box, href: uri });
  fills.forEach((fill, place) => byId("areas").children[place].setAttribute("fill", fill));
  setPath("uncovered", uncovered);
  setPath("failing", failing);
}

/** Those of the level, as a drag has left them. */
function stationsShown({ view, level, station, at, cut_off: cutOff }) {
  return view.stations.filter((each) => each.level === level).map((each) => (
    { ...each, at: each.id === station ? at : each.at, is_cut_off: cutOff.includes(each.id) }
  ));
}

function marker(station) {
  const { id, at, role, room } = station;
  const words = [id, page.scene.view.is_mesh && role, room, station.is_pinned && "pinned", station.is_cut_off && "cut off"];
  return shape(
    "g",
    {
      class: classes({ marker: true, fixed: !station.is_ours, selected: id === page.station }),
      transform: `translate(${camera.toScreen(at)})`,
      "data-key": id, "data-at": String(at), tabindex: "0", role: "button", "aria-label": words.filter(Boolean).join(", "),
    },
    shape("circle", { class: "halo", r: MARKER_RADIUS - 3 }), stationSymbol(station),
  );
}

/** This point, or one beside it that no marker hides. */
function clearOf(stations, at) {
  const apart = (MARKER_RADIUS + BADGE_RADIUS) / camera.scale();
  const places = [[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]].map((step) => at.map((value, axis) => value + 1.1 * apart * step[axis]));
  return places.find(([x, y]) => stations.every((each) => Math.hypot(each.at[0] - x, each.at[1] - y) >= apart)) ?? at;
}

/** Stations often hang straight above each other, and then only words can tell the way of a route. */
function farEnd({ id, level }, scene) {
  const ways = { from: scene.routes.some(({ from }) => from.id === id), to: scene.routes.some(({ to }) => to.id === id) };
  return `${Object.keys(ways).filter((way) => ways[way]).join(" and ")} ${id} ${level > scene.level ? "above" : "below"}`;
}

function notesByRoom({ view, rooms }) {
  const notes = new Map(rooms.map((room) => [room.id, page.live ? "" : room.note]));
  if (page.map === "signal") view.zones.forEach((zone, place) => zone.rooms.forEach((id) => notes.set(id, `Zone ${place + 1}`)));
  for (const reading of view.readings) notes.set(reading.room, reading.is_heard ? `read ${reading.measured}` : reading.measured);
  return notes;
}

/** It runs again whenever the camera moves. */
export function showOverlay() {
  if (!page.scene) return;
  const scene = { ...page.scene, ...page.live };
  byId("world").setAttribute("transform", `translate(${camera.toScreen([0, 0])}) scale(${camera.scale()})`);
  byId("hatch").setAttribute("patternTransform", `scale(${1 / camera.scale()})`);
  showScale(scene.isStacked ? null : scene.view.per_metre * camera.scale());
  if (scene.isStacked) return ["routes", "badges", "labels", "stations"].forEach((id) => render(byId(id)));

  const stations = stationsShown(scene);
  const ends = new Map(scene.routes.flatMap((route) => [route.from, route.to]).map((end) => [end.id, end]));
  const elsewhere = [...ends.values()].filter((end) => end.level !== scene.level);
  const measured = scene.rooms.flatMap((room) => {
    const own = scene.view.readings.filter((each) => each.room === room.id);
    return own.length ? [{ at: clearOf(stations, room.middle), isHeard: own.some((each) => each.is_heard) }] : [];
  });
  const placed = (at, symbol) => shape("g", { class: "badge", transform: `translate(${camera.toScreen(at)})` }, symbol);
  render(byId("stations"), stations.map(marker));
  render(byId("routes"), scene.routes.map(({ from, to }) => routeSymbol(camera.toScreen(from.at), camera.toScreen(to.at), from.level !== to.level)));
  render(byId("badges"), elsewhere.map(({ at }) => placed(at, elsewhereSymbol())), measured.map(({ at, isHeard }) => placed(at, readingSymbol(isHeard))));

  const boxes = (things, radius) => things.map(({ at }) => boxAt(camera.toScreen(at), [radius, radius]));
  const columns = scene.columns.map((box) => [...camera.toScreen(box.slice(0, 2)), ...camera.toScreen(box.slice(2))]);
  const lines = scene.routes.flatMap(({ from, to }) => boxesAlong(camera.toScreen(from.at), camera.toScreen(to.at)));
  const labels = lettering([...boxes(stations, MARKER_RADIUS), ...boxes([...elsewhere, ...measured], BADGE_RADIUS)], [...columns, ...lines]);
  const [notes, isNoteFirst] = [notesByRoom(scene), (room) => page.map !== "signal" || notes.get(room.id) !== room.note];
  byId("labels").replaceChildren(...[
    ...stations.map((each) => labels.beside(camera.toScreen(each.at), MARKER_RADIUS, each.is_cut_off ? [each.id, "cut off"] : [each.id], "station-label")),
    ...elsewhere.map((each) => labels.beside(camera.toScreen(each.at), BADGE_RADIUS, [farEnd(each, scene)], "elsewhere-label")),
    ...scene.rooms.map((room) => labels.inside(room, notes.get(room.id), isNoteFirst(room))),
  ].filter(Boolean));
}

function showScale(pixelsPerMetre) {
  byId("scale").hidden = !pixelsPerMetre;
  if (!pixelsPerMetre) return;
  const decade = 10 ** Math.floor(Math.log10(90 / pixelsPerMetre));
  const metres = [5, 2, 1].map((step) => step * decade).find((length) => length * pixelsPerMetre <= 90);
  const [words, bar] = byId("scale").children;
  words.textContent = `${Number(metres.toPrecision(1))} m`;
  bar.setAttribute("width", metres * pixelsPerMetre + 2);
  bar.firstElementChild.setAttribute("d", `M1 0V6H${metres * pixelsPerMetre + 1}V0`);
}
