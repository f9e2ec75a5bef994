// Step 4: the files to hand over, and what was read on site afterwards.
import { needsMending, replan, selectNothing, selectRooms } from "./actions.js";
import { element } from "./dom.js";
import { choose, download } from "./files.js";
import { roomFinder } from "./finder.js";
import { edit } from "./jobs.js";
import { page, view } from "./store.js";
import { button, counted, hint, row, section, table, toggle, warning } from "./widgets.js";

export function handoverStep() {
  const { bill, bill_note: note, downloads } = view();
  const [header, ...items] = bill;
  const columns = (cells) => cells.filter((_, place) => header[place] !== "Each");
  return [
    section(
      "downloads", "Downloads",
      element("div", { class: "grid" }, downloads.map(([kind, label], place) => button(label, () => download(kind), { "data-download": kind, class: !place && "main" }))),
      hint(page.state.saved_in ? `Every edit is saved in ${page.state.saved_in}` : "Edits last until the editor is ended. The settings file brings this plan back: drop it on the page."),
    ),
    section("readings", "After installation", view().readings.length ? readings() : noReadings()),
    section("bill", "Bill of materials", table(columns(header), items.map(columns), { class: "figures" }), hint(note)),
  ];
}

function noReadings() {
  return [
    element("p", {}, "Are sensors silent? Click or find their rooms, and press “Not heard here”."),
    roomFinder("find-silent", "102; 215"),
    element("p", {}, "Or drop what the installer read, as a CSV file:"),
    element("pre", {}, "room,rssi_dbm\n101,-61\n102,not heard"),
    row(button("Load readings", () => choose("readings"))),
  ];
}

function show(room) {
  const isShown = String(page.rooms) === room;
  return toggle(isShown ? "Hide" : "Show", isShown, () => (isShown ? selectNothing() : selectRooms([room])));
}

function readings() {
  const { readings: all, rooms, stations, fault, is_searched: isSearched } = view();
  const added = stations.filter((each) => each.is_ours && !each.is_installed);
  const reading = ({ room, measured, predicted, surprise, is_heard: isHeard }) => element(
    "article", { class: !isHeard && "doubt" },
    element("header", {}, element("b", {}, `${rooms[room].label}: ${measured}`), show(room)),
    element("p", {}, `Predicted: ${predicted}. ${surprise}`),
  );
  const install = `Install ${counted(added.length, "more station")}: ${added.map((each) => `${view().is_mesh ? `${each.role} ` : ""}${each.id} in ${each.room}`).join(", ")}.`;
  const cure = isSearched ? " More stations would not cure that. Step 3 says why." : " Mending keeps what is installed, and adds the fewest stations.";
  return [
    (added.length > 0 || !fault) && element("p", {}, element("b", {}, added.length ? install : "No station needs to be added.")),
    fault && element("p", {}, warning(`${fault}.`), cure),
    row(needsMending() && button("Mend the plan", () => replan(), { id: "mend", class: "main" }), button("Remove readings", () => edit("forget_readings"))),
    all.map(reading),
  ];
}
