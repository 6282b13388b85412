// The score of a game in play, against its bounds.

import { counted, make, named, rounded, setText } from "./dom.js";
import { describePolicy } from "./names.js";

const MAX_LISTED = 100;

export class Board {
  constructor(element) {
    const figure = (kind, name) => {
      this[kind] = make("b", { class: `${kind}-count` });
      return make(
        "div",
        {},
        this[kind],
        make("span", {}, make("i", { class: `key ${kind}` }), name),
      );
    };
    this.title = make("h2", { class: "match" });
    [this.bar, this.band, this.flag] = ["bar", "band", "flag"].map((name) =>
      make("i", { class: name }),
    );
    this.verdict = make("p", { class: "verdict", role: "status" });
    this.idle = make("p", { class: "idle quiet" });
    element.classList.add("board");
    element.append(
      this.title,
      make(
        "div",
        { class: "figures" },
        figure("breach", "breaches"),
        figure("capture", "captured"),
        figure("intruder", "in play"),
      ),
      make("div", { class: "gauge" }, this.bar, this.band, this.flag),
      this.verdict,
      this.idle,
    );
  }

  /** Blanks the board, while there is no game to show. */
  clear() {
    for (const part of [this.title, this.breach, this.capture, this.intruder]) setText(part, "…");
    for (const part of [this.flag, this.verdict, this.idle]) setText(part, "");
    this.bar.style.width = 0;
  }

  /** `game` has the names of the policies, the bounds and the sizes of the teams. */
  load(game) {
    this.game = game;
    const { lower, upper } = game;
    const [defense, attack] = ["defense", "attack"].map((side) => describePolicy(side, game[side]));
    this.title.replaceChildren(
      make("span", {}, `Defence: ${defense.title}`),
      " ",
      make("span", { class: "quiet" }, `Attack: ${attack.title}`),
    );
    setText(this.idle, whyIdle(game));
    setText(this.flag, lower === upper ? `value ${upper}` : `value ${lower} to ${upper}`);
    this.band.style.left = this.#share(lower);
    this.band.style.width = this.#share(upper - lower);
    this.flag.style.left = this.#share((lower + upper) / 2);
    this.flag.style.translate = `-${this.flag.style.left}`;
  }

  /** `events` are those so far. `over` says that there will be no more. */
  show(events, over) {
    const score = events.filter(({ kind }) => kind === "breach").length;
    const left = this.game.teams[1] - events.length;
    setText(this.breach, score);
    setText(this.capture, events.length - score);
    setText(this.intruder, left);
    this.bar.style.width = this.#share(score);
    setText(this.verdict, over ? verdictOn(this.game, score, left) : promiseOf(this.game));
  }

  #share(count) {
    return `${(100 * count) / (this.game.teams[1] || 1)}%`;
  }
}

/** A defender who never moves looks like a fault, unless the page says why. */
function whyIdle({ defense, bystanders = [], teams }) {
  if (!bystanders.length) return "";
  const [one, all] = [bystanders.length === 1, bystanders.length === teams[0]];
  const who = `${named("D", bystanders, "defender")} never ${one ? "moves" : "move"}`;
  const them = one ? "it" : "them";
  if (defense === "mm") {
    const nobody = ["it can stop no", "neither can stop an"][bystanders.length - 1];
    const reason = all
      ? `${nobody ?? "none of them can stop an"} intruder alone`
      : `no intruder was left that ${one ? "it" : "one of them"} could stop alone`;
    return `${who}: ${reason}, and this defence never pairs defenders up.`;
  }
  if (defense === "mis") return `${who}: this defence gave ${them} no task at the start.`;
  return defense === "lgr" ? `${who}: this defence never has a task for ${them}.` : "";
}

function promiseOf({ guarantee, shortcut }) {
  if (shortcut && guarantee === null) {
    const fastest = rounded(shortcut.fastest_intruder);
    return `No defence has a guarantee: intruders faster than ${fastest} have a shortcut.`;
  }
  if (guarantee === null) return "This defence has no guarantee here.";
  if (guarantee === 0) return "This defence is guaranteed to stop every intruder.";
  return `This defence is guaranteed to concede at most ${counted(guarantee, "breach")}.`;
}

function verdictOn({ lower, upper }, score, left) {
  if (left)
    return `Time ran out with ${counted(left, "intruder")} in play: the score is not final.`;
  const final = `Final score ${score}`;
  if (score > upper) return `${final}: ${score - upper} more than the upper bound.`;
  if (score < lower) return `${final}: the best attack scores at least ${lower - score} more.`;
  return `${final}: ${lower === upper ? "exactly the value of the game" : "within the bounds"}.`;
}

/** Lists the events as buttons that call `seek` with their time. */
export function listEvents(element, events, seek, unit = "") {
  const rows = events
    .slice(0, MAX_LISTED)
    .map(({ kind, time, intruder, defender }) =>
      make(
        "button",
        { type: "button", onclick: () => seek(time) },
        make("i", { class: `key ${kind}` }),
        kind === "breach" ? `A${intruder} gets through` : `D${defender} captures A${intruder}`,
        make("span", { class: "quiet" }, rounded(time) + unit),
      ),
    );
  const rest = events.length - rows.length;
  if (rest || !rows.length) {
    rows.push(make("p", { class: "quiet" }, rest ? `and ${counted(rest, "more event")}` : "None."));
  }
  element.classList.add("events");
  element.replaceChildren(...rows);
}
