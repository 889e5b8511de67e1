import { formatNumber } from "../format-number.js";
import { CERTIFIED, type Colours, type Contents, type View } from "../protocol.js";
import { byId, type Choice, input, offer, select, showFacts, withText } from "./dom.js";
import type { Appearance } from "./stage/scenery.js";

function numberIn({ value }: { value: string }): number | undefined {
  return value === "" ? undefined : Number(value);
}

/** What the controls say. They are the page's only record of the view. */
export function chosenView(): View {
  const [axis, side] = select("side").value;
  const clip = { axis: Number(axis), flipped: side === "-", share: input("plane").valueAsNumber };
  return {
    step: input("step").valueAsNumber,
    clip: input("clip").checked ? clip : undefined,
    colouring: select("colouring").value || undefined,
    component: numberIn(select("component")),
    low: numberIn(input("low")),
    high: numberIn(input("high")),
    arrows: select("arrows").selectedIndex > 0 ? select("arrows").value : undefined,
    nodes: input("nodes").checked,
    reference: input("reference").checked,
    faultsOnly: input("faults-only").checked,
  };
}

export function chosenAppearance(): Appearance {
  return { edges: input("edges").checked, map: select("map").value };
}

export function clearRange(): void {
  input("low").value = "";
  input("high").value = "";
}

/** Shows the controls that the other choices call for. */
export function showDependents({ colourings, times }: Contents): void {
  const components = colourings.find(({ key }) => key === select("colouring").value)?.components ?? [];
  offer("component", [{ key: "", label: "Magnitude" }, ...components.map((label, c) => ({ key: String(c), label }))]);
  byId("component-row").hidden = components.length === 0;
  byId("fault-rows").hidden = !CERTIFIED.includes(select("colouring").value);
  byId("clip-rows").hidden = !input("clip").checked;
  const step = input("step").valueAsNumber;
  const time = times.length > 1 ? `t = ${formatNumber(times[step], 5)} · ${step + 1}/${times.length}` : "";
  byId("time").textContent = time;
  input("step").ariaValueText = time;
}

/** A field that one time step lacks stays chosen for the next. */
function withChosen(id: string, choices: Choice[]): Choice[] {
  const [chosen] = select(id).selectedOptions;
  const isListed = !chosen || choices.some(({ key }) => key === chosen.value);
  return isListed ? choices : [...choices, { key: chosen.value, label: chosen.label, section: "Not at this time" }];
}

export function showContents(contents: Contents): void {
  const { name, facts, warnings, colourings, vectorFields, dimension, times } = contents;
  document.title = `${name} · Curved`;
  byId("name").textContent = name;
  showFacts("facts", facts);
  byId("warnings").replaceChildren(...warnings.map((text) => withText("li", text)));
  const none = { key: "", label: "None" };
  offer("colouring", withChosen("colouring", [none, ...colourings]));
  offer("arrows", withChosen("arrows", [none, ...vectorFields.map((field) => ({ key: field, label: field }))]));
  byId("arrows-row").hidden = vectorFields.length === 0;
  byId("clip-row").hidden = dimension < 3;
  byId("timeline").hidden = times.length < 2;
  input("step").max = String(Math.max(0, times.length - 1));
  byId<HTMLFieldSetElement>("look").disabled = false;
  showDependents(contents);
}

/** Sets the controls for a new grid. It starts with `field` and its arrows, or else with what is likely wanted. */
export function startWith(contents: Contents, field: string | undefined): void {
  const { colourings, vectorFields } = contents;
  input("step").value = "0";
  input("clip").checked = false;
  input("faults-only").checked = false;
  select("colouring").value = "";
  select("arrows").value = "";
  clearRange();
  showContents(contents);
  const first = colourings.find(({ label }) => label === field) ?? colourings.find((c) => c.section === "Fields");
  select("colouring").value = first?.key ?? "";
  select("component").value = "";
  select("arrows").selectedIndex = field === undefined ? 0 : 1 + vectorFields.indexOf(field);
  showDependents(contents);
}

/** Shows the controls of a scale, with its own ends as the defaults. */
export function showScale(colours: Colours | null): void {
  const scale = colours && !Array.isArray(colours.legend) ? colours.legend : undefined;
  byId("scale-rows").hidden = !scale;
  for (const end of ["low", "high"] as const) input(end).placeholder = scale ? formatNumber(scale[end]) : "";
}
