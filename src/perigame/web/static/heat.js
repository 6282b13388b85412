// The heat map: where more intruders would raise the score.

import { themed } from "../viz/theme.js";
import { Channel, post } from "./api.js";
import { showError } from "./notices.js";

const OPACITIES = [0, 0.6, 0.3, 0.12]; // By how many more it takes. The legend has the same.
const REST_MS = 120; // How long the scene and the view must rest before the map is made again.

export class Heat {
  map = null;
  #channel = new Channel(1);
  #timer;

  constructor(store, stage) {
    Object.assign(this, { store, stage });
  }

  /** Asks for the map of what is in view. */
  update() {
    this.stop();
    this.#timer = setTimeout(() => {
      const {
        store: { scene, focus },
        stage: { pen },
      } = this;
      const box = [pen.toWorld([0, 0]), pen.toWorld([pen.width, pen.height])];
      const ask = () => post("heat", { scenario: scene.scenario, intruder: focus, box });
      this.#channel.send(
        ask,
        (answer) => {
          this.map = { ...answer, scene };
          this.stage.redraw();
        },
        showError,
      );
    }, REST_MS);
  }

  stop() {
    clearTimeout(this.#timer);
    this.#channel.close();
  }

  /** A map of an earlier scene is drawn faintly until the new one comes. */
  draw(pen) {
    const { map } = this;
    if (map?.scene.about !== this.store.scene.about) return;
    if (map.color !== themed("intruder")) paint(map, themed("intruder"));
    const [[left, top], [right, bottom]] = map.box.map((corner) => pen.toScreen(corner));
    // The grid's points are the middles of the pixels.
    const [east, south] = [right - left, bottom - top].map((size) => size / (map.side - 1));
    pen.context.globalAlpha = map.scene === this.store.scene ? 1 : 0.35;
    pen.context.drawImage(
      map.image,
      left - east / 2,
      top - south / 2,
      east * map.side,
      south * map.side,
    );
    pen.context.globalAlpha = 1;
  }
}

function paint(map, color) {
  const { side } = map;
  const [levels, pixels] = [atob(map.levels), new ImageData(side, side)];
  for (let n = 0; n < levels.length; n++)
    pixels.data[4 * n + 3] = 255 * OPACITIES[levels.charCodeAt(n)];
  Object.assign(map, { color, image: new OffscreenCanvas(side, side) });
  const brush = map.image.getContext("2d");
  brush.putImageData(pixels, 0, 0);
  Object.assign(brush, { globalCompositeOperation: "source-in", fillStyle: color }).fillRect(
    0,
    0,
    side,
    side,
  );
}
