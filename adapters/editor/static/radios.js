// Every radio and mesh, planned for this building, in a dialog from which one is picked.
import { byId, element, render } from "./dom.js";
import { edit, job, request } from "./jobs.js";
import { page, update } from "./store.js";
import { button, hint, warning } from "./widgets.js";

const dialog = byId("radios");

export async function compareRadios() {
  if (!page.radios) await job(async () => update({ radios: await request("radios") }));
  if (!page.radios) return;
  const { header, rows, best, caveats } = page.radios;
  render(
    dialog,
    element("header", {}, element("h2", {}, "Radios compared for this building"), button("Close", () => dialog.close())),
    element("div", { class: "best" }, best.map(({ topic, figure, titles }) => element("div", {}, element("small", {}, topic), element("b", {}, figure), titles))),
    element("table", {}, element("thead", {}, element("tr", {}, [...header, ""].map((text) => element("th", { scope: "col" }, text)))), rows.map(option)),
    hint(caveats.join(" ")),
  );
  dialog.showModal();
}

function option({ name, cells: [title, ...figures], remarks, has_plan: hasPlan, is_sound: isSound }) {
  const pick = () => {
    dialog.close();
    edit("pick", { option: name });
  };
  return element(
    "tbody", {},
    element(
      "tr", {},
      element("th", { scope: "rowgroup", rowspan: 2 }, title),
      figures.map((text, place) => element("td", {}, isSound || place < figures.length - 1 ? text : warning(text))),
      element("td", { rowspan: 2 }, hasPlan && button("Pick", pick, { "data-option": name, "aria-label": `Pick ${title}` })),
    ),
    element("tr", {}, element("td", { colspan: figures.length, class: "hint" }, remarks.join(" "))),
  );
}
