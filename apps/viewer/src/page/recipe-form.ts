import type { Recipe } from "../protocol.js";
import { byId, input, offer, select } from "./dom.js";

const CUBE = [-2, 2, -2, 2, -2, 2];

const examples: Record<string, Recipe> = {
  "Beaded ring": {
    formula: "(sqrt(x^2 + y^2) - 2)^2 + z^2 - (0.8 + 0.18*cos(5*atan2(y, x)))^2",
    box: [-4, 4, -4, 4, -2, 2],
    size: 0.8,
    order: 4,
  },
  "Genus 2": {
    formula: "2*y*(y^2 - 3*x^2)*(1 - z^2) + (x^2 + y^2)^2 - (9*z^2 - 1)*(1 - z^2)",
    box: CUBE,
    size: 0.3,
    order: 4,
  },
  "Tangle cube": {
    formula: "x^4 - 5*x^2 + y^4 - 5*y^2 + z^4 - 5*z^2 + 11.8",
    box: [-3, 3, -3, 3, -3, 3],
    size: 0.6,
    order: 4,
  },
  Torus: { formula: "(sqrt(x^2 + y^2) - 2)^2 + z^2 - 0.7", box: [-3, 3, -3, 3, -1, 1], size: 0.7, order: 4 },
  "Goursat's surface": { formula: "x^4 + y^4 + z^4 - (x^2 + y^2 + z^2) - 0.4", box: CUBE, size: 0.4, order: 4 },
  Sphere: { formula: "x^2 + y^2 + z^2 - 1", box: CUBE, size: 0.5, order: 4 },
};

function fill({ formula, box, size, order }: Recipe): void {
  input("formula").value = formula;
  input("box").value = box.join(", ");
  input("size").value = String(size);
  input("order").value = String(order);
}

function parseBox(text: string): number[] | undefined {
  const box = text
    .trim()
    .split(/\s*,\s*|\s+/)
    .map((part) => (part === "" ? Number.NaN : Number(part)));
  return box.length === 6 && box.every(Number.isFinite) ? box : undefined;
}

/** Fills the form with its first example, and calls `make` whenever it is sent. */
export function listenToRecipes(make: (recipe: Recipe) => void): void {
  const form = byId<HTMLFormElement>("recipe");
  offer(
    "example",
    Object.keys(examples).map((key) => ({ key, label: key })),
  );
  fill(examples[select("example").value]);
  const checkBox = (): void =>
    input("box").setCustomValidity(
      parseBox(input("box").value) ? "" : "Give six numbers: x from, to, y from, to, z from, to.",
    );
  input("box").oninput = checkBox;
  select("example").onchange = (): void => {
    fill(examples[select("example").value]);
    checkBox();
    form.requestSubmit();
  };
  input("formula").onkeydown = (event): void => {
    if (event.key !== "Enter" || event.shiftKey) return;
    event.preventDefault();
    form.requestSubmit();
  };
  form.onsubmit = (event): void => {
    event.preventDefault();
    const [size, order] = [input("size").valueAsNumber, input("order").valueAsNumber];
    make({ formula: input("formula").value, box: parseBox(input("box").value) ?? [], size, order });
  };
}
