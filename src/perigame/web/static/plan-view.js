// The Plan view: a sector plan for the scene's site, which follows the threat, sensors and gates.

import { byId, make, setText } from "../viz/dom.js";
import { drawGround, drawScaleBar } from "../viz/draw.js";
import { showMapKeys } from "../viz/fence.js";
import { Ground } from "../viz/ground.js";
import { Channel, post } from "./api.js";
import { download } from "./files.js";
import { dismissError, showError } from "./notices.js";
import { PlanForm } from "./plan-form.js";
import { showValue } from "./value-card.js";

const REACH = 16; // Pixels within which a pointer picks a thing up.
const LABEL_SPACING = 34; // Pixels of route for each numbered post.
const HINT = "Drag a sensor or a gate. Double-click one to remove it.";
const PROMPTS = {
  sensors: "Click where the sensor stands, or press Enter for the middle of the picture.",
  gates: "Click the fence where the gate is, or press Enter.",
};

export class PlanView {
  /** Python's last answer for this site, or null. */
  plan = null;
  #channel = new Channel(1);
  #about = null;
  #adding = null; // The kind of thing that the next click places.

  constructor(store, stage) {
    Object.assign(this, { store, stage, form: new PlanForm(() => this.#ask()) });
    for (const kind of Object.keys(PROMPTS))
      byId(`add-${kind}`).addEventListener("click", () => {
        this.#arm(this.#adding === kind ? null : kind);
        stage.canvas.focus();
      });
    byId("save-report").addEventListener("click", () => {
      const request = this.#request();
      post("plan", { ...request, page: true }).then(
        ({ page }) => download({ name: `${request.name} plan` }, "html", page),
        showError,
      );
    });
  }

  input = {
    grab: (event) => {
      if (this.#adding) return this.#add(this.stage.place(event));
      const thing = this.#under(event);
      const move = (moved) => {
        thing.at = this.stage.place(moved);
        this.#ask();
      };
      return thing && { move };
    },
    dblclick: (event) => this.#under(event) && this.form.remove(this.#under(event)),
    keydown: ({ key }) => {
      if (key === "Enter" && this.#adding) this.#add(this.stage.camera.center);
      if (key === "Escape") this.#arm(null);
    },
  };

  enter() {
    const { scene } = this.store;
    if (scene.about !== this.#about) {
      [this.#about, this.plan] = [scene.about, null];
      this.form.reset(scene);
    }
    this.#arm(null);
    this.#ask();
  }

  leave() {
    this.#channel.close();
    showValue(this.store.scene); // Which lists the scene's own marks again.
  }

  paint(pen) {
    const { plan, form } = this;
    const { ground } = plan ?? this.store.scene;
    if (plan) {
      pen.lines(plan.watched, { fill: "watched", stroke: "allowance" });
      plan.sectors.forEach(({ start, length }, n) => {
        const last = n > 0 && n === plan.sectors.length - 1;
        const stroke = n % 2 ? "next-sector" : last ? "odd-sector" : "sector";
        pen.lines([ground.arc(start, length)], { stroke, width: 14, cap: "butt" });
      });
    }
    drawGround(pen, ground);
    if (plan) drawPosts(pen, plan);
    form.sensors.forEach(({ at }, n) => {
      pen.mark("diamond", at, 8, { fill: "allowance", stroke: "background" });
      pen.text(`S${n + 1}`, [at[0], at[1] - 22 / pen.scale], { pill: "allowance" });
    });
    form.gates.forEach(({ at }, n) => pen.text(`G${n + 1}`, at, { pill: "ink" }));
    drawScaleBar(pen, this.#about?.site?.unit);
  }

  /** An outline that is shown as its hull is planned on its real fence. */
  #request() {
    const { scenario, about, fence } = this.store.scene;
    return {
      perimeter: (!fence && about.site?.fence.perimeter) || scenario.perimeter,
      site: about.site?.key,
      name: String(scenario.name ?? about.name ?? "").slice(0, 200),
      ...this.form.values,
    };
  }

  #ask() {
    this.stage.redraw();
    const request = this.#request();
    byId("plan-card").ariaBusy = "true";
    byId("save-report").disabled = true;
    this.#channel.send(
      () => post("plan", request),
      (answer) => {
        const ground = new Ground(answer.ground);
        ground.fence.tags = []; // Those of bridges would crowd the numbers of posts.
        const watched = answer.watched.map((ring) => ground.points(ring));
        if (this.#channel.idle) answer.gates.forEach((at, n) => (this.form.gates[n].at = at));
        dismissError();
        showMapKeys(byId("map-keys"), { ground });
        this.#show({ ...answer, ground, watched });
      },
      (error) => {
        showError(error);
        // The last plan is not one for what the controls now say.
        const blank = { defenders: null, sectors: [], watched: [], findings: [] };
        const { ground } = this.plan ?? this.store.scene;
        this.#show({ ...blank, ground, answer: "There is no plan for these figures." });
      },
    );
  }

  #show(plan) {
    this.plan = plan;
    const { defenders, answer, findings } = plan;
    setText(byId("team"), defenders?.toLocaleString("en") ?? "No");
    setText(byId("team-unit"), { null: "plan", 1: "defender" }[defenders] ?? "defenders");
    byId("team").classList.toggle("breached", defenders === null);
    setText(byId("plan-answer"), answer);
    byId("plan-findings").replaceChildren(...findings.map((text) => make("p", {}, text)));
    byId("plan-card").ariaBusy = String(!this.#channel.idle);
    byId("save-report").disabled = defenders === null || !this.#channel.idle;
    this.stage.redraw();
  }

  #arm(kind) {
    this.#adding = kind;
    for (const one of Object.keys(PROMPTS)) byId(`add-${one}`).ariaPressed = String(one === kind);
    setText(byId("plan-hint"), PROMPTS[kind] ?? HINT);
  }

  #add(place) {
    this.form.add(this.#adding, place);
    this.#arm(null);
    return { move() {} };
  }

  #under(event) {
    const [x, y] = this.stage.place(event);
    const near = ({ at }) => Math.hypot(at[0] - x, at[1] - y) * this.stage.pen.scale < REACH;
    return [...this.form.sensors, ...this.form.gates].findLast(near) ?? null;
  }
}

function drawPosts(pen, { ground, sectors }) {
  const apart = (ground.length * pen.scale) / sectors.length;
  const across = (s) => [-9, 9].flatMap((pixels) => ground.beside(s, pixels / pen.scale));
  if (apart > 12) {
    const ticks = sectors.flatMap(({ start, end }) => [across(start), across(end)]);
    pen.lines(ticks, { stroke: "ink", width: 1.25 });
  }
  const size = Math.min(Math.max(apart / 5, 1.6), 6.5);
  sectors.forEach(({ post: s }, n) => {
    pen.mark("circle", ground.at(s), size, { fill: "defender", stroke: "background" });
    if (n % Math.ceil(LABEL_SPACING / apart) === 0)
      pen.text(String(n), ground.beside(s, 21 / pen.scale), { color: "defender", size: 13 });
  });
}
