// The side, which follows the work in four steps.
import { byId, element, render } from "./dom.js";
import { aboutLit, inspector } from "./inspector.js";
import { edit } from "./jobs.js";
import { checkStep } from "./step_check.js";
import { designStep } from "./step_design.js";
import { handoverStep } from "./step_handover.js";
import { needsStep } from "./step_needs.js";
import { page, update, view } from "./store.js";
import { button, counted } from "./widgets.js";

const STEPS = {
  check: ["Check", checkStep],
  needs: ["Needs", needsStep],
  design: ["Design", designStep],
  handover: ["Hand over", handoverStep],
};

let listed = null;

export function showSide() {
  const { title, linked, rooms } = view();
  const about = [linked.length && `with ${counted(linked.length, "linked model")}`, page.state.saved_in && "saved"].filter(Boolean).join(", ");
  document.title = `${title} - bim-bspo`;
  render(
    byId("heading"),
    element("h1", {}, title, about && element("small", {}, about)),
    button("Undo", () => edit("undo"), { id: "undo", disabled: !page.state.can_undo }),
    button("Redo", () => edit("redo"), { id: "redo", disabled: !page.state.can_redo }),
  );
  render(byId("steps"), Object.entries(STEPS).map(([step, [name]], place) => (
    button([element("i", {}, String(place + 1)), name], () => update({ step }), { "data-step": step, "aria-current": step === page.step && "step" })
  )));
  for (const step of Object.keys(STEPS)) byId(step).hidden = step !== page.step;
  render(byId(page.step), STEPS[page.step][1]());
  render(byId("lit"), page.lit && aboutLit(page.lit));
  render(byId("details"), inspector());
  if (document.querySelector(".step:not([hidden]) [list]") && listed !== rooms) {
    const labels = new Set(Object.values((listed = rooms)).map((room) => room.label));
    byId("room-names").replaceChildren(...[...labels].map((value) => element("option", { value })));
  }
}
