// A canvas that keeps itself sharp and painted, and that the user can pan and zoom.

import { iconButton, make } from "./dom.js";
import { Pen } from "./pen.js";
import { themed, watchTheme } from "./theme.js";

const ZOOM_STEP = 1.4;

export class Stage {
  /** Called with a `Pen` to paint the picture. */
  paint = () => {};
  /** Called to bring the whole picture into view. */
  fit = () => {};
  /** Called when a pointer goes down. It may take the drag, by returning `{ move, drop }`. */
  grab = () => null;
  #waiting = false;
  #pointers = new Map();

  constructor(element, camera, label) {
    this.camera = camera;
    this.canvas = make("canvas", { tabindex: 0, role: "application", "aria-label": label });
    element.classList.add("stage");
    element.append(
      this.canvas,
      make(
        "div",
        { class: "zoom" },
        iconButton("plus", "Zoom in", () => camera.zoomBy(ZOOM_STEP)),
        iconButton("minus", "Zoom out", () => camera.zoomBy(1 / ZOOM_STEP)),
        iconButton("fit", "Fit the game in view", () => this.fit()),
      ),
    );
    camera.watchers.push(() => this.redraw());
    watchTheme(() => this.redraw());
    new ResizeObserver(() => this.#draw()).observe(this.canvas);
    this.#listen();
  }

  get pen() {
    const { canvas, camera } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    return new Pen(
      canvas.getContext("2d"),
      width,
      height,
      camera.center,
      camera.scale(width, height),
    );
  }

  /** The point of the plane under a pointer. */
  place({ clientX, clientY }) {
    const { left, top } = this.canvas.getBoundingClientRect();
    return this.pen.toWorld([clientX - left, clientY - top]);
  }

  redraw() {
    if (!this.#waiting) requestAnimationFrame(() => this.#draw());
    this.#waiting = true;
  }

  #draw() {
    this.#waiting = false;
    const { canvas, pen } = this;
    if (!pen.width || !pen.height) return;
    const [width, height] = [pen.width, pen.height].map((n) => Math.round(n * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    pen.context.setTransform(width / pen.width, 0, 0, height / pen.height, 0, 0);
    pen.context.fillStyle = themed("background");
    pen.context.fillRect(0, 0, pen.width, pen.height);
    this.paint(pen);
  }

  #listen() {
    const { canvas, camera } = this;
    canvas.addEventListener(
      "wheel",
      (event) => {
        event.preventDefault();
        const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
        camera.zoomBy(Math.exp(-pixels / 600), this.place(event));
      },
      { passive: false },
    );
    canvas.addEventListener("pointerdown", (event) => {
      if (event.button) return;
      canvas.setPointerCapture(event.pointerId);
      const drag = this.#pointers.size ? null : this.grab(event);
      this.#pointers.set(event.pointerId, { last: event, drag });
    });
    canvas.addEventListener("pointermove", (event) => {
      const pointer = this.#pointers.get(event.pointerId);
      if (!pointer) return;
      if (pointer.drag) pointer.drag.move(event);
      else this.#pan(pointer, event);
      pointer.last = event;
    });
    canvas.addEventListener("lostpointercapture", (event) => {
      this.#pointers.get(event.pointerId)?.drag?.drop?.();
      this.#pointers.delete(event.pointerId);
    });
  }

  /** One pointer pans; a second one pinches. */
  #pan(pointer, event) {
    const [from, to] = [this.place(pointer.last), this.place(event)];
    const other = [...this.#pointers.values()].find((one) => one !== pointer);
    if (other) {
      const pivot = this.place(other.last);
      const gap = ([x, y]) => Math.hypot(x - pivot[0], y - pivot[1]);
      if (gap(from) && gap(to)) this.camera.zoomBy(gap(to) / gap(from), pivot);
    } else {
      this.camera.moveTo(this.camera.center.map((value, n) => value + from[n] - to[n]));
    }
  }
}
