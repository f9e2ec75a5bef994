// Every radio and mesh, planned for this building, in a dialog from which one is picked.
import { light, putOut, replan } from "./actions.js";
import { byId, element, render } from "./dom.js";
import { job, request } from "./jobs.js";
import { page, update } from "./store.js";
import { button, capital, hint, select, warning } from "./widgets.js";

const dialog = byId("radios");

export async function compareRadios() {
  if (!page.radios) await job(async () => update({ radios: await request("radios") }));
  if (!page.radios) return;
  putOut();
  showRegion(page.region ?? page.radios.region ?? regionOfTheClock());
  dialog.showModal();
}

function regionOfTheClock() {
  const names = Object.keys(page.radios.regions);
  const continent = Intl.DateTimeFormat().resolvedOptions().timeZone.split("/")[0];
  return names.find((name) => name.includes(continent)) ?? names[0];
}

function showRegion(region) {
  const { header, regions, caveats } = page.radios;
  const { advice, rows, best } = regions[region];
  const onchange = ({ target }) => showRegion((page.region = target.value));
  render(
    dialog,
    element(
      "header", {},
      element("h2", {}, "Radios compared for this building"),
      element("label", {}, "For use in ", select(Object.keys(regions).map((name) => [name, name]), region, { id: "region", onchange })),
      button("Close", () => dialog.close()),
    ),
    element("p", { id: "advice" }, advice),
    element("div", { class: "best" }, best.map(({ topic, figure, titles }) => element("div", {}, element("small", {}, topic), element("b", {}, figure), titles))),
    element("table", {}, element("thead", {}, element("tr", {}, [...header, ""].map((text) => element("th", { scope: "col" }, text)))), rows.map(option)),
    hint(caveats.join(" ")),
  );
}

function doubt({ title, message, elements }, radio) {
  const show = () => {
    dialog.close();
    light({ elements }, { title: `${capital(title)}, with ${radio}`, text: message, back: ["Back to the radios", compareRadios] });
  };
  return element("span", {}, warning(`Doubt: ${title}`), button("Show", show, { class: "show", "aria-label": `Show the doubt with ${radio}` }));
}

function option({ name, cells: [title, ...figures], remarks, doubts, has_plan: hasPlan, is_sound: isSound, is_advised: isAdvised }) {
  const pick = () => {
    dialog.close();
    replan("pick", { option: name });
  };
  return element(
    "tbody", {},
    element(
      "tr", {},
      element("th", { scope: "rowgroup", rowspan: 2 }, title, isAdvised && element("small", {}, "Advised")),
      figures.map((text, place) => element("td", {}, isSound || place < figures.length - 1 ? text : warning(text))),
      element("td", { rowspan: 2 }, hasPlan && button("Pick", pick, { class: isAdvised && "main", "data-option": name, "aria-label": `Pick ${title}` })),
    ),
    element("tr", {}, element("td", { colspan: figures.length, class: "hint" }, doubts.map((each) => doubt(each, title)), remarks.join(" "))),
  );
}
