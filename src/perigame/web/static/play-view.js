// The Play and Compare views: one game for each seat, on one clock.

import { listEvents } from "../viz/board.js";
import { byId } from "../viz/dom.js";
import { drawFrame } from "../viz/draw.js";
import { layerSwitches, layersOf } from "../viz/layers.js";
import { Tape } from "../viz/tape.js";
import { Channel, post } from "./api.js";
import { showError } from "./notices.js";
import { playRequest } from "./policies.js";

/** The scene as a frame, to show until its game comes. */
export const startingFrame = ({ scenario, guards, regions, waiting, shortcut }) => ({
  posts: scenario.defenders,
  places: scenario.intruders,
  guards,
  regions,
  waiting,
  shortcut,
  events: [],
});

export class PlayView {
  tapes = [];
  #channel = new Channel(1);

  /** A seat is `{ stage, board, menu }`, where the menu chooses its defence. */
  constructor(store, transport, shown, seats) {
    Object.assign(this, { store, transport, shown, seats });
  }

  /** Plays the scene; or shows `recorded`, the tape of a game that is already played. */
  enter(recorded) {
    this.#load([]);
    byId("save-replay").disabled = Boolean(recorded);
    if (recorded) return this.#load([recorded]);
    const { scenario } = this.store.scene;
    const ask = () =>
      Promise.all(this.seats.map(({ menu }) => post("play", playRequest(scenario, menu))));
    this.#channel.send(
      ask,
      (answers) => this.#load(answers.map((data) => new Tape(data))),
      showError,
    );
  }

  leave() {
    this.#channel.close();
    this.transport.seek(this.transport.time);
  }

  get extent() {
    return this.tapes.flatMap((tape) => tape.extent);
  }

  /** The transport has moved to `time`. */
  show(time) {
    this.frames = this.tapes.map((tape) => tape.frame(Math.min(time, tape.duration)));
    this.frames.forEach(({ events }, n) =>
      this.seats[n].board.show(events, time >= this.tapes[n].duration),
    );
    for (const { stage } of this.seats) stage.redraw();
  }

  paint(pen, seat) {
    const {
      store: { scene },
      tapes: { [seat]: tape },
      shown,
      transport,
    } = this;
    if (!tape) drawFrame(pen, scene.ground, startingFrame(scene), shown, () => []);
    else drawFrame(pen, tape.ground, this.frames[seat], shown, () => tape.trails(transport.time));
  }

  #load(tapes) {
    const { transport, seats } = this;
    this.tapes = tapes;
    seats.forEach(({ board }, n) => (tapes[n] ? board.load(tapes[n]) : board.clear()));
    transport.load(tapes);
    listEvents(byId("events"), tapes[0]?.events ?? [], (time) => transport.seek(time));
    if (!tapes.length) return;
    layerSwitches(byId("game-layers"), layersOf(tapes), this.shown, () =>
      this.show(transport.time),
    );
    transport.autoplay();
  }
}
