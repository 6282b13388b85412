// Building the page. Text only ever enters it as text nodes, never as markup.

export const byId = (id) => document.getElementById(id);

/** An element with attributes, `on...` listeners and children. Null and false are left out. */
export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value);
    else if (value != null && value !== false)
      element.setAttribute(key, value === true ? "" : value);
  }
  element.append(...children.filter((child) => child != null && child !== false));
  return element;
}

/** Changes the text only if it differs, so that a screen reader hears each change once. */
export function setText(element, text) {
  if (element.textContent !== String(text)) element.textContent = text;
}

const ICONS = {
  play: "M7 4.5v15l12-7.5z",
  pause: "M8 5v14M16 5v14",
  again: "M5 12a7 7 0 1 0 2.2-5.1L4.5 9.5M4.5 4.5v5h5",
  next: "M6 6l8 6-8 6zM18 6v12",
  previous: "M18 6l-8 6 8 6zM6 6v12",
  plus: "M12 6v12M6 12h12",
  minus: "M6 12h12",
  fit: "M5 9V5h4M15 5h4v4M19 15v4h-4M9 19H5v-4",
  theme: "M19.5 14A8 8 0 0 1 10 4.5a8 8 0 1 0 9.5 9.5z",
  undo: "M9 5L4 10l5 5M4 10h11a4.5 4.5 0 0 1 0 9h-4",
  redo: "M15 5l5 5-5 5M20 10H9a4.5 4.5 0 0 0 0 9h4",
  close: "M7 7l10 10M17 7L7 17",
};

/** Makes `button` show an icon, with `label` for screen readers and as its tooltip. */
export function setIcon(button, icon, label) {
  if (button.title === label) return button;
  const [svg, path] = ["svg", "path"].map((tag) =>
    document.createElementNS("http://www.w3.org/2000/svg", tag),
  );
  svg.setAttribute("viewBox", "0 0 24 24");
  path.setAttribute("d", ICONS[icon]);
  svg.append(path);
  button.replaceChildren(svg);
  button.classList.add("icon");
  button.title = button.ariaLabel = label;
  return button;
}

export const iconButton = (icon, label, onclick) =>
  setIcon(make("button", { type: "button", onclick }), icon, label);

/** As in "1 breach" and "2 breaches". */
export function counted(number, noun) {
  const ending = number === 1 ? "" : noun.endsWith("ch") ? "es" : "s";
  return `${number.toLocaleString("en")} ${noun}${ending}`;
}

const MAX_NAMED = 4;

/** As in "D0 and D2", from "D" and their numbers; or of more than a few, as in "5 defenders". */
export function named(letter, players, noun) {
  if (players.length > MAX_NAMED) return counted(players.length, noun);
  return new Intl.ListFormat("en-GB").format(players.map((n) => letter + n));
}

export const rounded = (value, figures = 3) => String(Number(value.toPrecision(figures)));

/** Whether a key belongs to the control that has the focus, and so is no shortcut. */
export const isTyping = (event) =>
  event.target.matches?.("select, input:not([type=range], [type=checkbox])") ?? false;
