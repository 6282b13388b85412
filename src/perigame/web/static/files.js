// Opening and saving. Files go to the server as bytes, and come back as downloads.

import { byId, make } from "../viz/dom.js";
import { Channel, post } from "./api.js";
import { showError } from "./notices.js";
import { playRequest } from "./policies.js";

/** Saves `text` in a file that is named after the scenario. */
export function download(scenario, suffix, text) {
  const stem = (scenario.name ?? "")
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu)
    ?.join("_")
    .slice(0, 60);
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  make("a", { href, download: `${stem || "scenario"}.${suffix}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function saveScenario(scenario) {
  const lines = Object.entries(scenario).map(
    ([key, value]) => `  "${key}": ${JSON.stringify(value)}`,
  );
  download(scenario, "json", `{\n${lines.join(",\n")}\n}\n`);
}

function offerChoices(names, choose) {
  byId("choices").replaceChildren(
    ...names.map((name, n) => {
      const onclick = () => {
        byId("choice").close();
        choose(`#${n + 1}`);
      };
      return make("button", { type: "button", onclick }, `${n + 1}. ${name || "(no name)"}`);
    }),
  );
  byId("choice").showModal();
}

export function setUpFiles(store, maxBytes) {
  const channel = new Channel(2);
  store.watchers.push((change) => change === "scene" && channel.close());

  function open(file, feature) {
    if (file.size > maxBytes) {
      return showError(
        new Error(`${file.name}: is larger than the limit of ${maxBytes / 2 ** 20} MB`),
      );
    }
    const query = new URLSearchParams({ name: file.name, ...(feature && { feature }) });
    channel.send(
      () => post(`open?${query}`, file),
      ({ scenario, site, notes }) =>
        store.propose(scenario, { about: { site, name: file.name }, notes }),
      (error) =>
        error.choices
          ? offerChoices(error.choices, (number) => open(file, number))
          : showError(error),
    );
  }

  byId("open").addEventListener("click", () => byId("file").click());
  byId("file").addEventListener("change", ({ target }) => {
    if (target.files.length) open(target.files[0]);
    target.value = ""; // So that choosing the same file again is a change.
  });
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    if (event.dataTransfer.files.length) open(event.dataTransfer.files[0]);
  });
  byId("save").addEventListener("click", () => saveScenario(store.scene.scenario));
  byId("save-replay").addEventListener("click", () => {
    const { scenario, about } = store.scene;
    post("play", { ...playRequest(scenario, "defense"), page: true, site: about.site?.key }).then(
      ({ page }) => download(scenario, "html", page),
      showError,
    );
  });
}
