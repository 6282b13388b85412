// Light and dark, and the palette's current colours for the canvas.

import { setIcon } from "./dom.js";

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
const themeValues = new Map();
const themeWatchers = [];

function themeChanged() {
  themeValues.clear();
  for (const watcher of themeWatchers) watcher();
}
systemIsDark.addEventListener("change", themeChanged);

export const watchTheme = (watcher) => themeWatchers.push(watcher);

/** The value of a CSS variable of the palette, such as "defender" or "dash-pincer". */
export function themed(name) {
  if (!themeValues.has(name)) {
    const style = getComputedStyle(document.documentElement);
    themeValues.set(name, style.getPropertyValue(`--${name}`).trim());
  }
  return themeValues.get(name);
}

export function themeSwitch(button) {
  setIcon(button, "theme", "Switch between light and dark").addEventListener("click", () => {
    const { dataset } = document.documentElement;
    const dark = dataset.theme ? dataset.theme === "dark" : systemIsDark.matches;
    dataset.theme = dark ? "light" : "dark";
    themeChanged();
  });
}
