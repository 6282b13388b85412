// Puts the explorer together.

import { Board } from "../viz/board.js";
import { Camera } from "../viz/camera.js";
import { byId, isTyping, setIcon } from "../viz/dom.js";
import { suitNames } from "../viz/marks.js";
import { Stage } from "../viz/stage.js";
import { themeSwitch } from "../viz/theme.js";
import { Transport } from "../viz/transport.js";
import { EditView } from "./edit-view.js";
import { setUpFiles } from "./files.js";
import { setUpGallery } from "./gallery.js";
import { Inspector } from "./inspector.js";
import { Links } from "./links.js";
import { dismissError } from "./notices.js";
import { PlanView } from "./plan-view.js";
import { PlayView } from "./play-view.js";
import { choosePolicies, limitPolicies, setUpPolicies } from "./policies.js";
import { SteerView } from "./steer-view.js";
import { Store } from "./store.js";
import { showValue } from "./value-card.js";
import { Views } from "./views.js";

const start = JSON.parse(byId("start").textContent);
const camera = new Camera();
export const store = new Store();
export const stage = new Stage(
  byId("stage"),
  camera,
  "The game. In Edit, N selects a player and the arrow keys move it.",
);
const second = new Stage(byId("stage-second"), camera, "The same game against the second defence.");
const [board, ...boards] = ["board", "board-first", "board-second"].map(
  (id) => new Board(byId(id)),
);
const transport = new Transport(byId("transport"), (time) => views.current.show?.(time));
const shown = { regions: true, assignments: true, trails: true, labels: true };
const inspector = new Inspector(store);

export const views = new Views(store, [stage, second], {
  edit: new EditView(store, stage),
  play: new PlayView(store, transport, shown, [{ stage, board, menu: "defense" }]),
  compare: new PlayView(store, transport, shown, [
    { stage, board: boards[0], menu: "defense" },
    { stage: second, board: boards[1], menu: "rival" },
  ]),
  steer: new SteerView(store, stage, board, shown, (tape) => views.open("play", tape)),
  plan: new PlanView(store, stage),
});

store.watchers.push((change) => {
  const { scenario, about } = store.scene;
  inspector.show();
  stage.redraw();
  if (change === "selection") return;
  if (change === "scene") {
    shown.labels = suitNames(scenario.defenders.length, scenario.intruders.length);
    views.views.edit.showNames(shown.labels);
    if (about.policies) choosePolicies(about.policies);
  }
  limitPolicies(store.scene.papers_game);
  showValue(store.scene);
  byId("save").disabled = byId("show-link").disabled = false;
  byId("undo").disabled = !store.past.length;
  byId("redo").disabled = !store.future.length;
  views.refresh();
  if (change === "scene") views.fit();
});

setIcon(byId("undo"), "undo", "Undo").addEventListener("click", () => store.undo());
setIcon(byId("redo"), "redo", "Redo").addEventListener("click", () => store.redo());
addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || isTyping(event) || (key !== "z" && key !== "y")) return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) store.redo();
  else store.undo();
});
for (const button of document.querySelectorAll("[data-close]")) {
  setIcon(button, "close", "Close").addEventListener("click", () =>
    button.closest("dialog").close(),
  );
}

for (const id of ["show-rules", "first-rules"]) {
  byId(id).addEventListener("click", () => {
    byId("rules").showModal();
    byId("first-rules").hidden = true;
  });
}

const show = ({ scenario, ...about }, adopted) => store.propose(scenario, { about, adopted });
const usual = start.scenario ? { scenario: start.scenario, site: start.site } : start.gallery[0];
themeSwitch(byId("theme"));
setUpPolicies(start, () => {
  dismissError();
  views.refresh();
});
setUpFiles(store, start.max_file_bytes);
setUpGallery(start.gallery, show);
new Links(store, views, start, (adopted) => show(usual, adopted)).follow();
