// A recorded game. Players move in straight steps between its rows.

import { readShortcut } from "./fence.js";
import { Ground, lastAtMost } from "./ground.js";

const RIPPLE = 0.05; // The share of the game for which an event's ripple lasts.
const STILL = 1e-6; // A smaller share of the perimeter is the rounding of a packed number.

export const readEvent = ([time, intruder, defender, s]) => ({
  time,
  intruder,
  defender,
  s,
  kind: defender === null ? "breach" : "capture",
});

export const readRegions = (ground, gaps) =>
  gaps.map((gap) => ({ ...gap, open: ground.points(gap.open), paired: ground.points(gap.paired) }));

export class Tape {
  constructor(data) {
    Object.assign(this, data);
    const ground = (this.ground = new Ground(data.ground));
    this.duration = data.times.at(-1);
    this.defenders = ground.lengths(data.defenders);
    this.intruders = ground.points(data.intruders);
    this.guards = data.guards === null ? null : ground.lengths(data.guards);
    this.regionTimes = data.regions?.map(([time]) => time);
    this.regions = data.regions?.map(([, gaps]) => readRegions(ground, gaps));
    this.shortcut = readShortcut(ground, data.shortcut);
    this.site = data.site && { ...data.site, lines: data.site.lines.map((l) => ground.points(l)) };
    /** What follows a time: a site in metres has its times in seconds. */
    this.timeUnit = data.site?.unit === "m" ? " s" : "";
    this.events = data.events.map(readEvent);
    [this.defenderEnds, this.intruderEnds] = data.teams.map((size) => Array(size).fill(Infinity));
    for (const { time, intruder, defender } of this.events) {
      this.intruderEnds[intruder] = time;
      if (defender !== null) this.defenderEnds[defender] = time;
    }
  }

  /** The lists of points that a camera must fit to show the whole game. */
  get extent() {
    return [...this.ground.extent, this.intruders];
  }

  /** The defenders who are given no task in the whole game, and never move. */
  get bystanders() {
    if (!this.changes || !this.teams[1] || !this.duration) return [];
    const [count] = this.teams;
    const busy = new Set(this.changes.map(([, defender]) => defender));
    this.defenders.forEach((s, n) => {
      if (Math.abs(s - this.defenders[n % count]) > STILL * this.ground.length) busy.add(n % count);
    });
    return [...Array(count).keys()].filter((defender) => !busy.has(defender));
  }

  frame(time) {
    const row = lastAtMost(this.times, time);
    const team = (track, ends, width) =>
      ends.map((end, n) => (time < end ? this.#between(track, ends, width, n, row, time) : null));
    const ripple = ({ time: when }) =>
      time >= this.duration ? 1 : (time - when) / (RIPPLE * this.duration);
    return {
      posts: team(this.defenders, this.defenderEnds, 1).map((post) => post && post[0]),
      places: team(this.intruders, this.intruderEnds, 2),
      guards: this.guards && team(this.guards, this.intruderEnds, 2),
      waiting: this.starts?.map((start) => time < start),
      progress: this.#progress(time),
      shortcut: this.shortcut,
      site: this.site,
      regions: this.regions && this.#regions(time),
      assignments: this.changes && this.#assignments(row),
      events: this.events
        .filter((event) => event.time <= time)
        .map((event) => ({ ...event, age: ripple(event) })),
    };
  }

  /** The path of each intruder up to `time`. */
  trails(time) {
    const { intruders, intruderEnds: ends, times } = this;
    const row = lastAtMost(times, time);
    return ends.map((end, k) => {
      const points = [];
      for (let r = 0; r <= row && times[r] <= end; r++) {
        const at = 2 * (r * ends.length + k);
        points.push(intruders[at], intruders[at + 1]);
      }
      points.push(...this.#between(intruders, ends, 2, k, row, time));
      return points;
    });
  }

  /** Player `n`'s numbers at `time`. It reaches the next row's early if it leaves the game early. */
  #between(track, ends, width, n, row, time) {
    const next = Math.min(row + 1, this.times.length - 1);
    const span = Math.min(this.times[next], ends[n]) - this.times[row];
    const share = span > 0 ? Math.min((time - this.times[row]) / span, 1) : 0;
    const [from, to] = [row, next].map((r) => (r * ends.length + n) * width);
    const mix = (i) => track[from + i] + share * (track[to + i] - track[from + i]);
    return width === 1 ? [mix(0)] : [mix(0), mix(1)];
  }

  /** A gap's curves glide to their next shapes, unless its defenders leave or pass each other. */
  #regions(time) {
    const n = lastAtMost(this.regionTimes, time);
    const [then, next] = this.regionTimes.slice(n, n + 2);
    return this.regions[n].map((gap) => {
      const later = this.regions[n + 1]?.find(({ pair }) => `${pair}` === `${gap.pair}`);
      if (!later || Math.abs(later.share - gap.share) > 0.25) return gap;
      const share = (time - then) / (next - then);
      const glide = (key) => gap[key].map((value, i) => value + share * (later[key][i] - value));
      return { open: glide("open"), paired: glide("paired") };
    });
  }

  #progress(time) {
    const found = [];
    for (const [k, start, end, needs] of this.stints)
      if (start <= time && time <= end) found[k] = Math.min((time - start) / needs, 1);
    return found;
  }

  #assignments(row) {
    const found = [];
    for (const [since, defender, role, ...others] of this.changes) {
      if (since > row) break;
      found[defender] = [this.roles[role], ...others];
    }
    return found;
  }
}
