import { byId } from "./dom.js";

/** Shows what the worker is doing, and how far it is (0 to 1) if that is known. */
export function showProgress(label: string, share?: number): void {
  byId("busy").hidden = false;
  byId("busy-label").textContent = label;
  if (share === undefined) byId("progress").removeAttribute("value");
  else byId<HTMLProgressElement>("progress").value = share;
}

export function hideProgress(): void {
  byId("busy").hidden = true;
}

export function showError(error: unknown): void {
  byId("error").hidden = false;
  byId("error-text").textContent = error instanceof Error ? error.message : String(error);
}

export function hideError(): void {
  byId("error").hidden = true;
}
