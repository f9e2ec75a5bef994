// Starts the page. Whenever the store changes, all of the page is shown from it again.
//
// store, jobs, api           what is shown; the work that changes it; and the requests
// actions, files             what the user can do, by pointer or by keys
// plan, bars                 the drawing, with its camera, lettering and symbols; and what frames it
// side                       the four step_* panels, their fields and room finder, the inspector, and the dialog of radios
// dom, widgets               what all of those are built from
import { ask } from "./api.js";
import { fitVerdict, showBars } from "./bars.js";
import { follow } from "./camera.js";
import { byId, element, render } from "./dom.js";
import { choose, drop } from "./files.js";
import { accept, cancel, edit, job, refuse } from "./jobs.js";
import { listenToKeys } from "./keys.js";
import { showOverlay, showPlan } from "./plan.js";
import { listenToPointer } from "./pointer.js";
import { showSide } from "./side.js";
import { isCurrent, onUpdate, page, view } from "./store.js";
import { button } from "./widgets.js";

const HEARTBEAT_MS = 60_000;

function showMessage() {
  const { text, isNotice } = page.message ?? {};
  const isShownAtItsField = document.querySelector(".step:not([hidden]) .refusal");
  const close = button("Close", () => refuse(null));
  render(byId("message"), text && !isShownAtItsField && element("div", { class: isNotice ? "notice" : "refusal" }, element("span", {}, text), close));
}

onUpdate(() => {
  byId("welcome").hidden = Boolean(view()) || page.waitingJobs > 0;
  byId("opening").hidden = Boolean(view()) || !page.waitingJobs;
  byId("editor").hidden = !view();
  if (view()) for (const show of [showBars, showSide, showPlan]) show();
  showMessage();
  document.body.dataset.shown = isCurrent() ? page.scene.key : "";
});
follow(showOverlay);
listenToPointer();
listenToKeys();
byId("choose").onclick = () => choose("open");
byId("sample").onclick = () => edit("sample");
byId("cancel").onclick = cancel;
for (const name of ["dragover", "dragleave", "drop"]) {
  addEventListener(name, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dropping", name === "dragover");
    if (name === "drop") drop([...event.dataTransfer.files]);
  });
}
addEventListener("resize", fitVerdict);
addEventListener("beforeunload", (event) => page.state.has_unsaved && event.preventDefault());
setInterval(() => ask("progress").catch(() => {}), HEARTBEAT_MS); // an editor without a terminal ends when no page calls

// A job may be running already: the model that the command line named, or one from before a reload.
job(async () => {
  while ((await ask("progress")).is_busy) await new Promise((resume) => setTimeout(resume, 200));
  accept(await ask("state"));
});
