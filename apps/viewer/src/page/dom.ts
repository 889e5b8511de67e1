import type { Facts } from "../protocol.js";

/** The page's element with an id. Text reaches the page through `textContent` and `Option` only, never as markup. */
export function byId<E extends HTMLElement = HTMLElement>(id: string): E {
  return document.getElementById(id) as E;
}

export const input: (id: string) => HTMLInputElement = byId;
export const select: (id: string) => HTMLSelectElement = byId;

export function withText(tag: string, text: string): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent: text });
}

export function showFacts(id: string, facts: Facts): void {
  byId(id).replaceChildren(...facts.flatMap(([label, text]) => [withText("dt", label), withText("dd", text)]));
}

export interface Choice {
  key: string;
  label: string;
  section?: string;
}

/** Sets the options of a list. The chosen one stays if it is still there, and an unchanged list stays open. */
export function offer(id: string, choices: readonly Choice[]): void {
  const list = select(id);
  const signature = JSON.stringify(choices);
  if (list.dataset.choices === signature) return;
  list.dataset.choices = signature;
  const chosen = list.value;
  list.replaceChildren();
  let group: HTMLOptGroupElement | undefined;
  for (const { key, label, section } of choices) {
    if (section && group?.label !== section) {
      group = list.appendChild(Object.assign(document.createElement("optgroup"), { label: section }));
    }
    (group ?? list).append(new Option(label, key, false, key === chosen));
  }
}

export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
