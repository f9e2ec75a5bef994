// Everything round the plan. Each panel is made from the server's view, and calls `edit` with what the user chose.
import { button, byId, element } from "./dom.js";

const spaced = (name) => name.replaceAll("_", " ");

export function showSummary(view, showCheck) {
  byId("title").textContent = view.title;
  document.title = `${view.title} - bim-bspo`;
  byId("checks").replaceChildren(...view.checks.map((check, index) => element(
    "li", { className: check.severity }, element("b", {}, check.severity === "doubt" ? "Doubt. " : "Note. "), check.message,
    check.levels.length ? button("Show", () => showCheck(index)) : "",
  )));
  byId("findings").replaceChildren(...view.findings.map((each) => element(
    "div", { className: each.is_problem ? "problem" : "" }, element("small", {}, each.topic), element("b", {}, each.figure), element("p", {}, each.detail),
  )));
  byId("legend").replaceChildren(...view.legend.map(([colour, text]) => {
    const swatch = element("i");
    swatch.style.background = colour;
    return element("span", {}, swatch, text);
  }));
  byId("cables").textContent = `Cables: ${view.cables}`;
  byId("warnings").hidden = !view.warnings.length;
  byId("warnings").firstElementChild.textContent = `Warnings (${view.warnings.length})`;
  byId("warnings").lastElementChild.replaceChildren(...view.warnings.map((text) => element("li", {}, text)));
  byId("downloads").lastElementChild.replaceChildren(...view.downloads.map(([kind, label]) => {
    const made = button(label);
    made.dataset.download = kind;
    return made;
  }));
}

function select(options, value, properties) {
  const made = element("select", properties, ...options.map(([key, text]) => element("option", { value: key }, text)));
  made.value = value;
  return made;
}

function field({ name, label, help, choices, value, default: usual }, edit) {
  const properties = { name, onchange: (event) => edit("setting", { name, text: event.target.value }, event.target) };
  const others = [...new Set([...(choices ?? []), value])].filter((each) => each && each !== usual);
  const input = choices
    ? select([["", usual || "automatic"], ...others.map((each) => [each, each])], value, properties)
    : element("input", { ...properties, value, placeholder: usual });
  return element("label", {}, label, input, element("small", {}, help));
}

function groupOf(title) {
  if (!title) return byId("form");
  const known = [...byId("groups").children].find((each) => each.firstElementChild.textContent === title);
  return known ?? byId("groups").appendChild(element("details", {}, element("summary", {}, title)));
}

export function showForm(view, edit) {
  const focused = document.activeElement;
  // The field that the user has moved on to stays as it is, with what they have typed so far.
  const isKept = (each) => each.name === focused.name && focused.tagName === "INPUT" && focused.dataset.isTyping;
  for (const each of view.form) {
    const old = document.querySelector(`aside [name="${each.name}"]`);
    if (!old) groupOf(each.group).append(field(each, edit));
    else if (!isKept(each)) old.value = each.value;
  }
  const guessed = view.wall_types.filter((each) => each.guessed).length;
  byId("types").hidden = !view.wall_types.length;
  byId("types").firstElementChild.textContent = `Wall types${guessed ? ` (${guessed} guessed)` : ""}`;
  byId("types").lastElementChild.replaceChildren(...view.wall_types.map((each) => wallType(each, view.classes, edit)));
}

function wallType(type, classes, edit) {
  const choose = (name) => edit("wall_type", { name: type.type, material_class: name });
  const choice = select([...new Set([...classes, type.class])].map((name) => [name, spaced(name)]), type.class, {
    onchange: (event) => choose(event.target.value),
  });
  const about = `${type.count} × ${type.kind}, ${Math.round(type.thickness_m * 1000)} mm, ${type.loss_db} dB, ${type.guessed ? "guessed" : `from ${type.basis}`} `;
  const confirm = type.guessed ? button("Confirm", () => choose(type.class), { className: "confirm" }) : "";
  return element("label", {}, type.type, choice, element("small", {}, about, confirm));
}

export function showHint() {
  byId("details").replaceChildren(element("p", { className: "hint" },
    "Drag a station to move and pin it. “Plan the rest” keeps the pinned ones and places the others. " +
    "Click anywhere to see the link from there. With a station selected, the arrow keys move it, P pins it and Delete removes it."));
}

export function showStation(station, edit) {
  const { id, is_pinned: isPinned } = station;
  const state = !station.is_ours ? "It is the model's own, and stays." : isPinned ? "It is pinned, and stays when you plan." : "The planner may move it.";
  const actions = [button(isPinned ? "Unpin" : "Pin", () => edit("pin", { station: id, is_pinned: !isPinned })), button("Delete", () => edit("delete", { station: id }))];
  byId("details").replaceChildren(element("h2", {}, id), element("p", {}, `${station.about} ${state}`), ...(station.is_ours ? actions : []));
}

export function showLink(point, edit) {
  const rows = (point.rows ?? []).map((row) => element("tr", {}, ...row.map((cell) => element("td", {}, cell))));
  byId("details").replaceChildren(
    element("h2", {}, point.room), element("p", {}, point.heading), element("table", {}, ...rows),
    button(point.is_served ? "Exclude this room" : "Include this room", () => edit("room", { room: point.id, is_served: !point.is_served })),
  );
}

export function showCurve(rows, edit) {
  const levels = rows.map((row) => Math.log10(row.power_w));
  const power = { min: Math.min(...levels) - 0.2, max: Math.max(...levels) };
  byId("curve").replaceChildren(...rows.map((row, place) => element(
    "button", { className: row.faults.length ? "short" : "", onclick: () => edit("plan", { count: row.count }) },
    element("b", {}, String(row.count)),
    element("span", {}, `${row.floor} of floor`, element("meter", { value: row.share })),
    element("span", {}, row.power, element("meter", { ...power, value: levels[place] })),
    row.faults.length ? element("small", {}, row.faults.join(" ")) : "",
  )));
}
