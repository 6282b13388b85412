// The page of a saved replay.

import { Board, listEvents } from "./board.js";
import { Camera } from "./camera.js";
import { byId, make } from "./dom.js";
import { drawFrame } from "./draw.js";
import { showMapKeys } from "./fence.js";
import { layerSwitches, layersOf } from "./layers.js";
import { suitNames } from "./marks.js";
import { describePolicy } from "./names.js";
import { Stage } from "./stage.js";
import { Tape } from "./tape.js";
import { themeSwitch } from "./theme.js";
import { Transport } from "./transport.js";

function explainPolicies(tape) {
  for (const side of ["defense", "attack"]) {
    const { title, line } = describePolicy(side, tape[side]);
    if (!line) continue;
    byId("policies").append(make("p", { class: "quiet" }, make("b", {}, `${title}.`), ` ${line}`));
    byId("policies").hidden = false;
  }
}

function startReplay(tape) {
  const shown = {
    regions: true,
    assignments: true,
    trails: true,
    labels: suitNames(...tape.teams),
  };
  const stage = new Stage(byId("stage"), new Camera(), "The game. Space plays and pauses.");
  const board = new Board(byId("board"));
  let frame;
  const transport = new Transport(byId("transport"), (time) => {
    frame = tape.frame(time);
    board.show(frame.events, time >= tape.duration);
    stage.redraw();
  });
  stage.paint = (pen) =>
    drawFrame(pen, tape.ground, frame, shown, () => tape.trails(transport.time));
  stage.fit = () => stage.camera.fit(tape.extent);
  stage.fit();
  board.load(tape);
  explainPolicies(tape);
  transport.load([tape]);
  layerSwitches(byId("layers"), layersOf([tape]), shown, () => stage.redraw());
  showMapKeys(byId("map-keys"), tape, tape.starts, tape.stints.length);
  listEvents(byId("events"), tape.events, (time) => transport.seek(time), tape.timeUnit);
  themeSwitch(byId("theme"));
  byId("sampled").hidden = !tape.sampled;
  transport.autoplay();
}

startReplay(new Tape(JSON.parse(byId("tape").textContent)));
