// Drawing on a canvas. Places are in the user's units, sizes in pixels, colours by palette name.

import { themed } from "./theme.js";

// prettier-ignore
const SHAPES = {
  triangle: [0, -1.3, 1.2, 0.85, -1.2, 0.85],
  diamond: [0, -1.25, 1.05, 0, 0, 1.25, -1.05, 0],
  square: [-0.8, -0.8, 0.8, -0.8, 0.8, 0.8, -0.8, 0.8],
  cross: [0, -0.42, 0.68, -1.1, 1.1, -0.68, 0.42, 0, 1.1, 0.68, 0.68, 1.1,
    0, 0.42, -0.68, 1.1, -1.1, 0.68, -0.42, 0, -1.1, -0.68, -0.68, -1.1],
};

export class Pen {
  constructor(context, width, height, center, scale) {
    Object.assign(this, { context, width, height, center, scale });
  }

  toScreen([x, y]) {
    const { width, height, center, scale } = this;
    return [width / 2 + (x - center[0]) * scale, height / 2 - (y - center[1]) * scale];
  }

  toWorld([left, top]) {
    const { width, height, center, scale } = this;
    return [center[0] + (left - width / 2) / scale, center[1] - (top - height / 2) / scale];
  }

  /** Draws lists of points as one figure. With a fill, a list inside another is a hole. */
  lines(lists, style) {
    const { context } = this;
    context.beginPath();
    for (const points of lists) {
      for (let n = 0; n < points.length; n += 2) {
        context[n ? "lineTo" : "moveTo"](...this.toScreen([points[n], points[n + 1]]));
      }
      if (style.fill || style.hatch) context.closePath();
    }
    this.#finish(style);
  }

  /** A "circle", or one of `SHAPES`, of about `radius` pixels. */
  mark(shape, place, radius, style) {
    const { context } = this;
    const [x, y] = this.toScreen(place);
    if (!(x > -40 && y > -40 && x < this.width + 40 && y < this.height + 40)) return;
    context.beginPath();
    if (shape === "circle") context.arc(x, y, radius, 0, 2 * Math.PI);
    for (let n = 0, corners = SHAPES[shape] ?? []; n < corners.length; n += 2) {
      context.lineTo(x + corners[n] * radius, y + corners[n + 1] * radius);
    }
    context.closePath();
    this.#finish(style);
  }

  /** So much of a circle of `radius` pixels, clockwise from the top. */
  ring(place, radius, share, style) {
    this.context.beginPath();
    this.context.arc(...this.toScreen(place), radius, -Math.PI / 2, (2 * share - 0.5) * Math.PI);
    this.#finish(style);
  }

  /** Centred text, on a halo of the colour `halo` or in a pill of the colour `pill`. */
  text(words, place, { color = "ink", halo = "background", pill, size = 12 } = {}) {
    const { context } = this;
    const [x, y] = this.toScreen(place);
    context.font = `600 ${size}px ${themed("font")}`;
    context.textAlign = "center";
    context.textBaseline = "middle";
    if (pill) {
      const width = context.measureText(words).width + size;
      context.beginPath();
      context.roundRect(x - width / 2, y - 0.85 * size, width, 1.6 * size, size);
      this.#finish({ fill: "background", stroke: pill, width: 1.5 });
    } else {
      this.#ink(halo, 3);
      context.strokeText(words, x, y);
    }
    context.fillStyle = themed(color);
    context.fillText(words, x, y);
  }

  #ink(color, width, dash = [], lineCap = dash.length ? "butt" : "round") {
    const look = { strokeStyle: themed(color), lineWidth: width, lineCap, lineJoin: "round" };
    Object.assign(this.context, look).setLineDash(dash.map((length) => length * width));
  }

  #finish({ fill, hatch, stroke, width = 1, dash, cap, alpha = 1 }) {
    const { context } = this;
    context.globalAlpha = alpha;
    if (fill || hatch) {
      context.fillStyle = fill ? themed(fill) : hatching(context, themed(hatch));
      context.fill("evenodd");
    }
    if (stroke) {
      this.#ink(stroke, width, dash, cap);
      context.stroke();
    }
    context.globalAlpha = 1;
  }
}

const hatches = new Map();

function hatching(context, color) {
  if (!hatches.has(color)) {
    const tile = new OffscreenCanvas(16, 16);
    const brush = Object.assign(tile.getContext("2d"), { strokeStyle: color, lineWidth: 2.4 });
    brush.stroke(new Path2D("M-8 8L8-8M0 16L16 0M8 24L24 8"));
    hatches.set(color, context.createPattern(tile, "repeat"));
    hatches.get(color).setTransform({ a: 0.5, d: 0.5 });
  }
  return hatches.get(color);
}
