// Links that carry a game: making one, and following the one in the address bar.

import { byId, setText } from "../viz/dom.js";
import { PREFIX, isRecord, readFragment, writeFragment } from "./link-format.js";
import { showError } from "./notices.js";
import { chosenPolicies } from "./policies.js";

const LINKED_VIEWS = ["edit", "play", "compare", "steer"]; // A plan's figures are not in a link.
const MAX_QUOTED = 60;

function checkChoice(value, choices, what) {
  if (value === undefined || choices.includes(value)) return;
  const quoted = JSON.stringify(value).slice(0, MAX_QUOTED);
  throw new Error(`its ${what} is ${quoted}, and the explorer has only ${choices.join(", ")}.`);
}

/** The game of a link. Python checks its scenario, as it does every other. */
async function readLink(fragment, { defenses, attacks }) {
  const { scenario, view = "edit", policies = {} } = await readFragment(fragment);
  if (!isRecord(policies)) throw new Error("its policies are not a set of names.");
  const { defense, rival, attack, seed = 0 } = policies;
  checkChoice(view, LINKED_VIEWS, "view");
  checkChoice(defense, defenses, "defence");
  checkChoice(rival, defenses, "second defence");
  checkChoice(attack, attacks, "attack");
  if (!Number.isSafeInteger(seed) || seed < 0)
    throw new Error("its seed is not a whole number from 0 up.");
  return { scenario, view, policies: { defense, rival, attack, seed } };
}

export class Links {
  #linked = null; // The scenario of the link in the address bar, as JSON.

  /** `start` is what Python put in the page. `openUsual(adopted)` opens the game for no link. */
  constructor(store, views, start, openUsual) {
    Object.assign(this, { store, views, start, openUsual });
    addEventListener("hashchange", () => this.follow());
    byId("show-link").addEventListener("click", () => this.#offer());
    byId("copy-link").addEventListener("click", () => this.#copy());
    // Once the scene has moved on, the address bar must not go on naming the old one.
    store.watchers.push(() => {
      if (!this.#linked || this.#linked === JSON.stringify(store.scene.scenario)) return;
      this.#linked = null;
      history.replaceState(null, "", location.pathname);
    });
  }

  /** Opens the game in the address bar. With none, or a bad one, the scene stays or is the usual. */
  async follow() {
    const { store, views } = this;
    const { hash } = location;
    const refused = (cause) => {
      const tell = () => showError(new Error(`This link cannot be opened: ${cause.message}`));
      if (store.scene) tell();
      else this.openUsual(tell);
    };
    if (!hash.startsWith(PREFIX)) return store.scene || this.openUsual();
    this.#linked = null;
    try {
      const { scenario, view, policies } = await readLink(hash, this.start);
      const adopted = () => {
        this.#linked = JSON.stringify(store.scene.scenario);
        if (view !== views.name) views.open(view);
      };
      store.propose(scenario, { about: { policies, name: "A linked game" }, adopted, refused });
    } catch (cause) {
      refused(cause);
    }
  }

  async #offer() {
    const { scenario } = this.store.scene;
    const view = LINKED_VIEWS.includes(this.views.name) ? this.views.name : "edit";
    try {
      const fragment = await writeFragment({ scenario, view, policies: chosenPolicies() });
      history.replaceState(null, "", location.pathname + fragment);
    } catch (cause) {
      return showError(new Error(`This game does not fit in a link: ${cause.message}`));
    }
    this.#linked = JSON.stringify(scenario);
    byId("link-text").value = location.href;
    setText(byId("link-status"), `${location.href.length.toLocaleString("en")} characters`);
    byId("link").showModal();
    byId("copy-link").focus();
  }

  /** A page that is served to another machine has no clipboard, so the text is also selected. */
  async #copy() {
    byId("link-text").select();
    try {
      await navigator.clipboard.writeText(byId("link-text").value);
      setText(byId("link-status"), "Copied.");
    } catch {
      setText(byId("link-status"), "It is selected: copy it with Ctrl C, or from the menu.");
    }
  }
}
