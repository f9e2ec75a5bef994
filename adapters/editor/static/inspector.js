// The selected station or rooms, under whichever step is open.
import { goTo, putOut, selectNothing, swapRole, togglePin } from "./actions.js";
import { element } from "./dom.js";
import { edit, look } from "./jobs.js";
import { page, stationOf, view } from "./store.js";
import { button, counted, folded, hint, row, table, warning } from "./widgets.js";

const MOST_NAMED = 6;

export function inspector() {
  if (page.station) return station(stationOf(page.station));
  return page.rooms.length ? rooms(page.rooms) : [];
}

/** What is lit fades the map, so the way to put it out is in sight from every step. */
export const aboutLit = ({ title, text, back }) => [
  element("header", {}, element("b", {}, element("small", {}, "Lit on the plan: "), title), button("Hide", putOut, { title: "Escape" })),
  text && element("p", {}, text),
  back && row(button(...back)),
];

const heading = (title) => element("header", {}, element("h2", {}, title), button("\u00d7", selectNothing, { class: "close", "aria-label": "Select nothing" }));

function station({ id, role, room, about, is_ours: isOurs, is_pinned: isPinned, is_installed: isInstalled, is_cut_off: isCutOff }) {
  const state = !isOurs ? "It is the model's own." : isInstalled ? "It is installed, and stays." : isPinned ? "It is pinned, and stays when you plan." : "The planner may move it.";
  const isFree = isOurs && !isInstalled;
  return [
    heading(view().is_mesh ? `${id}, ${role}` : id),
    isCutOff && element("p", {}, warning("It is cut off."), " Move it nearer to another station, make it a gateway, or plan the rest."),
    element("p", {}, `${room}. ${state}`),
    row(
      isFree && button(isPinned ? "Unpin" : "Pin", () => togglePin(id)),
      isOurs && view().is_mesh && button(role === "router" ? "Make gateway" : "Make router", () => swapRole(id), { id: "role" }),
      isFree && button("Delete", () => edit("delete", { station: id })),
    ),
    table(null, about, { class: "figures" }),
  ];
}

function rooms(ids) {
  const labels = ids.map((id) => view().rooms[id].label);
  const [served, skipped] = [true, false].map((is) => ids.filter((id) => view().rooms[id].is_served === is));
  const list = (name) => () => edit("list_rooms", { name, rooms: ids });
  const silence = async () => {
    if (!(await edit("silence", { rooms: served }))) return;
    look({ map: "chance", rooms: [] });
    goTo("readings");
  };
  return [
    heading(ids.length > 1 ? counted(ids.length, "room") : labels[0]),
    ids.length > 1 && hint(labels.slice(0, MOST_NAMED).join(", ") + (ids.length > MOST_NAMED ? ` and ${ids.length - MOST_NAMED} more` : "")),
    page.point && element("p", {}, page.point.heading),
    row(
      skipped.length > 0 && button("Serve", () => edit("serve", { rooms: skipped, is_served: true })),
      served.length > 0 && [
        button("Leave out", () => edit("serve", { rooms: served, is_served: false })),
        button("No station here", list("no_mount_rooms")),
        button("Not heard here", silence, { id: "silence", title: "After installation: no station hears the sensor" }),
      ],
      button("Cables end here", list("comms_rooms")),
    ),
    served.length > 0 && folded("zone", "Make a zone", zoneForm(served)),
    page.point?.rows && folded("losses", "Where the signal is lost", table(null, page.point.rows, { class: "figures" })),
  ];
}

function zoneForm(ids) {
  const onsubmit = async (event) => {
    event.preventDefault();
    if (!(await edit("zone", { rooms: ids, typed: Object.fromEntries(new FormData(event.target)) }))) return;
    selectNothing();
    goTo("zones");
  };
  const input = ({ name, label, default: usual }) => element("label", { class: "field" }, label, element("input", { name, placeholder: usual, autocomplete: "off" }));
  return element("form", { id: "zone", onsubmit }, view().zone_fields.map(input), row(element("button", { class: "main" }, "Make the zone")));
}
