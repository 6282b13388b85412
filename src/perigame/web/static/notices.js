// Messages over the picture: errors, which stay until they are dealt with, and passing notes.

import { byId, setIcon, setText } from "../viz/dom.js";

const NOTE_MS = 6000;
const box = byId("message");
let timer;

function show(text, isError) {
  clearTimeout(timer);
  box.hidden = false;
  box.classList.toggle("error", isError);
  setText(box.firstChild, text);
  if (!isError) timer = setTimeout(dismiss, NOTE_MS + 30 * text.length);
}

function dismiss() {
  box.hidden = true;
}

export function dismissError() {
  if (box.classList.contains("error")) dismiss();
}

export const showError = (error) => show(error.message, true);

export function showNotes(notes) {
  if (notes.length) show(notes.join("\n"), false);
  else dismiss();
}

/** Says why the page is waiting; null says that it no longer is. */
export function showBusy(text) {
  byId("busy").hidden = !text;
  setText(byId("busy"), text ?? "");
}

setIcon(box.lastChild, "close", "Dismiss").addEventListener("click", dismiss);
