// Which part of the plane is in view. Stages that share a camera move together.

const MAX_ZOOM = 5000;
const MIN_ZOOM = 1 / 50;
const LABEL_ROOM = 16; // Pixels kept free at each edge.

export class Camera {
  watchers = [];
  center = [0, 0];
  half = [1, 1]; // Half the width and height that must fit at zoom 1.
  zoom = 1;

  /** Shows every one of these lists of points, with `margin` to spare. */
  fit(lists, margin = 0.12) {
    const [low, high] = [
      [Infinity, Infinity],
      [-Infinity, -Infinity],
    ];
    for (const points of lists) {
      points.forEach((value, n) => {
        if (value < low[n % 2]) low[n % 2] = value;
        if (value > high[n % 2]) high[n % 2] = value;
      });
    }
    const spare = (margin * Math.max(high[0] - low[0], high[1] - low[1])) / 2;
    this.half = [0, 1].map((n) => (high[n] - low[n]) / 2 + spare);
    this.zoom = 1;
    this.moveTo([0, 1].map((n) => (low[n] + high[n]) / 2));
  }

  moveTo(center) {
    this.center = center;
    for (const watcher of this.watchers) watcher();
  }

  /** Zooms by `factor`, keeping the point `pivot` where it is on the screen. */
  zoomBy(factor, pivot = this.center) {
    const zoom = Math.min(Math.max(this.zoom * factor, MIN_ZOOM), MAX_ZOOM);
    const shrink = this.zoom / zoom;
    this.zoom = zoom;
    this.moveTo(this.center.map((value, n) => pivot[n] + (value - pivot[n]) * shrink));
  }

  /** Pixels to a unit of length, on a stage of this size. */
  scale(width, height) {
    const room = (size) => Math.max(size / 2 - LABEL_ROOM, size / 4);
    return this.zoom * Math.min(room(width) / this.half[0], room(height) / this.half[1]);
  }
}
