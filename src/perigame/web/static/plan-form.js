// The Plan view's controls: the threat, the defenders, and the list of sensors and gates.

import { byId, iconButton, make, setText } from "../viz/dom.js";

// For each kind of thing: its initial, its name, and its numbers with their labels.
const KINDS = {
  sensors: ["S", "sensor", { range: "range" }],
  gates: ["G", "gate", { width: "width", breach_time: "breach time" }],
};
const UNITS = { length: "m", speed: "m/s", time: "s" };

const roundFigure = (value) => Number(value.toPrecision(1));

export class PlanForm {
  /** Each has the point that it is `at`, and the numbers of `KINDS`. */
  sensors = [];
  gates = [];
  #fields = [...document.querySelectorAll("[data-plan]")];
  #length = 1;

  /** `changed` is called whenever the user changes anything. */
  constructor(changed) {
    this.changed = changed;
    for (const field of this.#fields) field.addEventListener("change", changed);
  }

  /** Starts afresh, with figures that suit the scene's size and unit. */
  reset({ scenario, ground, about }) {
    const inMetres = about.site?.unit === "m";
    this.#length = ground.length;
    const start = {
      intruders: Math.max(scenario.intruders.length, 1),
      breaches: 0,
      detection_range: roundFigure(ground.length / 20),
      defender_speed: inMetres ? 2 : scenario.defender_speed,
      intruder_speed: inMetres ? 1.5 : Math.max(...[scenario.intruder_speed].flat(), 0) || 1,
      route: "fence",
      breach_time: "",
      reach: inMetres ? 2 : 0,
      delay: 0,
      reaction_time: 0,
    };
    for (const field of this.#fields) field.value = start[field.dataset.plan];
    for (const note of document.querySelectorAll("[data-unit]"))
      setText(note, inMetres ? `(${UNITS[note.dataset.unit]})` : "");
    [this.sensors, this.gates] = [[], []];
    this.#list();
  }

  /** The arguments of a plan. A field that is blank is left out. */
  get values() {
    const filled = this.#fields.filter(({ value }) => value !== "");
    const read = ({ dataset, type, value }) => [dataset.plan, type === "number" ? +value : value];
    const { sensors, gates } = this;
    return structuredClone({ ...Object.fromEntries(filled.map(read)), sensors, gates });
  }

  add(kind, at) {
    const sized = (share) => roundFigure(share * this.#length);
    const numbers = kind === "sensors" ? { range: sized(0.12) } : { width: sized(0.02), breach_time: 0 };
    this[kind].push({ at: [...at], ...numbers });
    this.#list();
    this.changed();
  }

  remove(thing) {
    for (const kind of Object.keys(KINDS)) this[kind] = this[kind].filter((one) => one !== thing);
    this.#list();
    this.changed();
  }

  #list() {
    const rows = Object.entries(KINDS).flatMap(([kind, [initial, noun, numbers]]) =>
      this[kind].map((thing, n) => {
        const field = ([key, label]) => {
          const onchange = ({ target }) => {
            thing[key] = Number(target.value);
            this.changed();
          };
          const look = { type: "number", min: 0, step: "any", value: thing[key], onchange };
          const name = `The ${label} of ${noun} ${n + 1}`;
          return make("label", {}, label, make("input", { ...look, "aria-label": name }));
        };
        return make(
          "li",
          {},
          make("b", {}, `${initial}${n + 1}`),
          ...Object.entries(numbers).map(field),
          iconButton("close", `Remove ${noun} ${n + 1}`, () => this.remove(thing)),
        );
      }),
    );
    byId("plan-things").replaceChildren(...rows);
    byId("plan-things").parentElement.hidden = !rows.length;
  }
}
