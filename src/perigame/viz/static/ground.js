// A perimeter as Python described it, and the packed arrays that are measured against it.
// A list of points is a flat array: x0, y0, x1, y1, ...

export function unpack(text) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let n = 0; n < bytes.length; n++) bytes[n] = characters.charCodeAt(n);
  return Float64Array.from(new Float32Array(bytes.buffer));
}

/** The index of the last of the sorted `values` that is at most `value`, or else 0. */
export function lastAtMost(values, value) {
  let [low, high] = [0, values.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (values[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

export class Ground {
  constructor({ origin, unit, length, outline, shares, fence }) {
    Object.assign(this, { origin, unit, length });
    this.outline = this.points(outline);
    this.stations = unpack(shares).map((share) => share * length);
    /** A fence's obstacles, gates, slow stretches, walls and bridges, as lists of lines; or null. */
    this.fence = fence && { ...fence };
    for (const [kind, lines] of Object.entries(fence?.lines ?? {}))
      this.fence[kind] = lines.map((line) => this.points(line));
  }

  /** The lists of points that a camera must fit to show it all. */
  get extent() {
    return [this.outline, ...(this.fence?.obstacles ?? [])];
  }

  /** Packed points, in the user's units. */
  points(text) {
    return unpack(text).map((value, n) => value * this.unit + this.origin[n % 2]);
  }

  /** Packed lengths, in the user's units. */
  lengths(text) {
    return unpack(text).map((value) => value * this.unit);
  }

  wrap(s) {
    return s - this.length * Math.floor(s / this.length);
  }

  /** The point of the drawn outline at arc length `s`, on any lap. */
  at(s) {
    const { outline, stations } = this;
    const n = Math.min(lastAtMost(stations, this.wrap(s)), stations.length - 2);
    const share = (this.wrap(s) - stations[n]) / (stations[n + 1] - stations[n] || 1);
    const along = (i) => outline[i] + share * (outline[i + 2] - outline[i]);
    return [along(2 * n), along(2 * n + 1)];
  }

  /** The arc length of the point of the drawn outline that is nearest to `[x, y]`. */
  nearest([x, y]) {
    const { outline, stations } = this;
    let [found, least] = [0, Infinity];
    for (let n = 0; n < stations.length - 1; n++) {
      const [x0, y0] = [outline[2 * n], outline[2 * n + 1]];
      const [east, north] = [outline[2 * n + 2] - x0, outline[2 * n + 3] - y0];
      const foot = ((x - x0) * east + (y - y0) * north) / (east ** 2 + north ** 2);
      const share = Math.min(Math.max(foot, 0), 1);
      const distance = (x0 + share * east - x) ** 2 + (y0 + share * north - y) ** 2;
      if (distance < least)
        [found, least] = [stations[n] + share * (stations[n + 1] - stations[n]), distance];
    }
    return found;
  }

  /** A unit vector that points outward near `s`, turning smoothly round a corner. */
  outward(s) {
    const [[x0, y0], [x1, y1]] = [-1, 1].map((side) => this.at(s + (side * this.length) / 100));
    const size = Math.hypot(x1 - x0, y1 - y0);
    return [(y1 - y0) / size, (x0 - x1) / size];
  }

  /** The point `distance` outside the perimeter at `s`; inside it, if that is negative. */
  beside(s, distance) {
    const [[x, y], [east, north]] = [this.at(s), this.outward(s)];
    return [x + east * distance, y + north * distance];
  }

  /** The points of the outline from `start`, counter-clockwise for `span`: at most one lap. */
  arc(start, span) {
    const { outline, stations, length } = this;
    const [from, corners] = [this.wrap(start), stations.length - 1];
    const to = from + Math.min(span, length);
    const points = this.at(from);
    for (let n = lastAtMost(stations, from) + 1; ; n++) {
      if (!(stations[n % corners] + length * Math.floor(n / corners) < to)) break;
      points.push(outline[2 * (n % corners)], outline[2 * (n % corners) + 1]);
    }
    return [...points, ...this.at(to)];
  }
}
