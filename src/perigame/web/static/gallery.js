// The gallery: a card for each prepared game, with a sketch of it.

import { Camera } from "../viz/camera.js";
import { byId, make } from "../viz/dom.js";
import { Pen } from "../viz/pen.js";
import { members } from "./store.js";

/** Every game of the gallery is on the unit circle, or on a polygon or fence with defenders as points. */
function sketch(canvas, scenario) {
  const { perimeter, defenders, intruders } = scenario;
  const polygon = perimeter.circle ? null : members(scenario, "corner");
  const onCircle = (s) => [Math.cos(s), Math.sin(s)];
  const outline = (polygon ?? Array.from({ length: 64 }, (_, n) => onCircle(n / 10))).flat();
  const { clientWidth: width, clientHeight: height } = canvas;
  Object.assign(canvas, { width: 2 * width, height: 2 * height })
    .getContext("2d")
    .scale(2, 2);
  const camera = new Camera();
  camera.fit([outline, intruders.flat()], 0);
  camera.zoomBy(1.3); // A sketch needs no room for names.
  const pen = new Pen(
    canvas.getContext("2d"),
    width,
    height,
    camera.center,
    camera.scale(width, height),
  );
  const size = defenders.length > 12 ? 2 : 4;
  for (const tips of members(scenario, "obstacle")) pen.lines([tips.flat()], { fill: "obstacle" });
  pen.lines([outline], { fill: "target", stroke: "ink" });
  for (const post of defenders)
    pen.mark("circle", polygon ? post : onCircle(post), size, { fill: "defender" });
  for (const place of intruders) pen.mark("triangle", place, size, { fill: "intruder" });
}

export function setUpGallery(entries, choose) {
  byId("cards").append(
    ...entries.map((entry) => {
      const onclick = () => {
        byId("gallery").close();
        choose(entry);
      };
      return make(
        "button",
        { type: "button", onclick },
        make("canvas", { "aria-hidden": "true" }),
        make("strong", {}, entry.scenario.name),
        make("span", {}, entry.story),
      );
    }),
  );
  byId("show-gallery").addEventListener("click", () => {
    byId("gallery").showModal();
    byId("cards")
      .querySelectorAll("canvas")
      .forEach((canvas, n) => sketch(canvas, entries[n].scenario));
  });
}
