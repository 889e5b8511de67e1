import { type Quaternion, Vector3 } from "three";
import { formatNumber } from "../format-number.js";
import type { Category, Layers, Scale } from "../protocol.js";
import { ticksOf } from "./ticks.js";

type Pen = CanvasRenderingContext2D;

const INK = "#1b2430";
const MUTED = "#5b6675";
const MAX_ROWS = 4;

function setFont(pen: Pen, size: number, weight: number = 400): void {
  pen.font = `${weight} ${size}px Inter, system-ui, sans-serif`;
}

/** Text with a white halo, which keeps it readable in front of the mesh. */
function write(pen: Pen, text: string, x: number, y: number, colour: string = INK): void {
  Object.assign(pen, { strokeStyle: "#fff", lineWidth: 3, lineJoin: "round", fillStyle: colour });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

function shortened(pen: Pen, text: string, width: number): string {
  let kept = text.slice(0, 200);
  while (kept.length > 1 && pen.measureText(kept).width > width) kept = kept.slice(0, -1);
  return kept === text ? text : `${kept}…`;
}

/** Each painter draws around x = 0 and above y = 0, and returns the height that it took. */
function paintScale(pen: Pen, { low, high, beyond }: Scale, palette: HTMLCanvasElement, room: number): number {
  const width = Math.min(380, room - 40);
  pen.save();
  pen.beginPath();
  pen.roundRect(-width / 2, -32, width, 11, 2);
  pen.clip();
  pen.drawImage(palette, -width / 2, -32, width, 11);
  pen.restore();
  const taken: [x: number, half: number][] = [];
  ticksOf(low, high).forEach((tick, i) => {
    const label = (beyond[i] ? ["≤ ", "≥ "][i] : "") + tick.label;
    const [x, half] = [(tick.share - 0.5) * (width - 1), pen.measureText(label).width / 2 + 5];
    if (taken.some(([other, itsHalf]) => Math.abs(x - other) < half + itsHalf)) return;
    taken.push([x, half]);
    write(pen, label, x, -7);
    pen.fillRect(x - 0.5, -21, 1, 4);
  });
  return 36;
}

function paintCategories(pen: Pen, categories: Category[], room: number): number {
  const rows: (Category & { width: number })[][] = [[]];
  const widthOf = (row: { width: number }[]): number => row.reduce((sum, { width }) => sum + width, 0);
  for (const [i, { label, colour }] of categories.entries()) {
    const text = shortened(pen, label, Math.min(220, room - 50));
    const item = { label: text, colour, width: pen.measureText(text).width + 32 };
    if (widthOf(rows[rows.length - 1]) + item.width > Math.min(room, 640)) rows.push([]);
    const isLast = rows.length > MAX_ROWS;
    rows[rows.length - 1].push(
      isLast ? { label: `and ${categories.length - i} more`, colour: "#0000", width: 110 } : item,
    );
    if (isLast) break;
  }
  pen.textAlign = "left";
  rows.forEach((row, r) => {
    let x = 7 - widthOf(row) / 2;
    const y = 20 * (r - rows.length) + 10;
    for (const { label, colour, width } of row) {
      pen.fillStyle = colour;
      pen.beginPath();
      pen.roundRect(x, y - 6.5, 12, 12, 3);
      pen.fill();
      write(pen, label, x + 18, y);
      x += width;
    }
  });
  pen.textAlign = "center";
  return 20 * rows.length + 2;
}

function arrowNote({ arrows }: Partial<Layers>): string {
  return arrows ? `Arrows: ${arrows.name}, up to ${formatNumber(arrows.longest, 3)}` : "";
}

/** Paints the legend at the bottom of a picture, and returns the height that it takes. */
export function paintLegend(
  pen: Pen,
  width: number,
  height: number,
  layers: Partial<Layers>,
  palette?: HTMLCanvasElement,
): number {
  const { colours } = layers;
  const room = width - 32;
  let used = 14;
  const paint = (size: number, weight: number, painter: () => number): void => {
    pen.save();
    pen.translate(width / 2, height - used);
    Object.assign(pen, { textAlign: "center", textBaseline: "middle" });
    setFont(pen, size, weight);
    used += painter();
    pen.restore();
  };
  const line = (text: string, colour: string): number => {
    write(pen, shortened(pen, text, room), 0, -10, colour);
    return 20;
  };
  if (layers.arrows) paint(12, 400, () => line(arrowNote(layers), MUTED));
  if (colours && palette) {
    const { legend, title } = colours;
    paint(12, 400, () =>
      Array.isArray(legend) ? paintCategories(pen, legend, room) : paintScale(pen, legend, palette, room),
    );
    paint(13, 600, () => line(title, INK));
  }
  return used;
}

/** The legend in words, for screen readers. */
export function describeLegend(layers: Partial<Layers>): string {
  if (!layers.colours) return arrowNote(layers) || "No legend";
  const { title, legend } = layers.colours;
  const text = Array.isArray(legend)
    ? legend.map(({ label }) => label).join(", ")
    : ticksOf(legend.low, legend.high)
        .slice(0, 2)
        .map(({ label }) => label)
        .join(" to ");
  return `${title}: ${text}. ${arrowNote(layers)}`.trim();
}

/** The directions of x, y and z for a camera's rotation, around a point. */
export function paintAxes(pen: Pen, x: number, y: number, rotation: Quaternion): void {
  const inverse = rotation.clone().invert();
  Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineCap: "round" });
  setFont(pen, 11, 600);
  ["#c2473d", "#37844f", "#3667b8"].forEach((colour, axis) => {
    const d = new Vector3().setComponent(axis, 1).applyQuaternion(inverse);
    if (Math.hypot(d.x, d.y) < 0.15) return;
    Object.assign(pen, { strokeStyle: colour, lineWidth: 1.5 });
    pen.beginPath();
    pen.moveTo(x, y);
    pen.lineTo(x + 20 * d.x, y - 20 * d.y);
    pen.stroke();
    const reach = 20 + 8 / Math.hypot(d.x, d.y);
    write(pen, "xyz"[axis], x + reach * d.x, y - reach * d.y, colour);
  });
}
