/** A curve of a plot. Points that its axes cannot show, such as 0 on a logarithmic one, leave a gap. */
export interface Series {
  label: string;
  x: readonly number[];
  y: readonly number[];
  /** "both", the default, is a line with markers. "dashed" is for exact values and for those of the paper. */
  style?: "both" | "line" | "markers" | "dashed";
  /** An index into the palette, so that related series can share a colour. Default: the series' own index. */
  color?: number;
  /** On logarithmic axes: draws the ideal line of this slope below the series, labelled as a power of h. */
  slope?: number;
}

export interface PlotOptions {
  title: string;
  xLabel: string;
  yLabel: string;
  /** Default "linear". "semilog" has a logarithmic y axis only. */
  scale?: "linear" | "loglog" | "semilog";
  series: readonly Series[];
}

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"];
const MARKERS = [
  "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  "m-3.6-3.6h7.2v7.2h-7.2z",
  "m0-5 4.8 8.4h-9.6z",
  "m0-5 5 5-5 5-5-5z",
];
const [WIDTH, LEFT, RIGHT, TOP, BOTTOM] = [560, 72, 536, 44, 344];
const [INK, MUTED] = ["#1f2933", "#616e7c"];

interface Axis {
  /** The pixel of a value; not finite if the axis cannot show it. */
  place(value: number): number;
  /** Those without a label are minor. Labels are SVG. */
  ticks: { value: number; label?: string }[];
}

const escaped = (text: string): string => text.replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);
const signed = (value: number): string => String(Number(value.toPrecision(12))).replace(/^-/, "−");
const power = (base: string, exponent: number): string =>
  `${base}<tspan dy="-5" font-size="9.5">${signed(exponent)}</tspan>`;
const pixel = (value: number): string => value.toFixed(1);

function integers(from: number, to: number): number[] {
  return Array.from({ length: Math.floor(to) - Math.ceil(from) + 1 }, (_, i) => Math.ceil(from) + i);
}

function linearTicks(low: number, high: number): Axis["ticks"] {
  const unit = 10 ** Math.floor(Math.log10((high - low) / 7));
  const step = unit * ([1, 2, 5].find((factor) => (high - low) / (factor * unit) <= 7) ?? 10);
  return integers(low / step, high / step).map((i) => ({ value: i * step, label: signed(i * step) }));
}

/** `low` and `high` are exponents. */
function logarithmicTicks(low: number, high: number): Axis["ticks"] {
  const span = high - low;
  if (span < 0.8) return linearTicks(10 ** low, 10 ** high);
  const ticks = integers(Math.floor(low), high).flatMap((exponent) =>
    integers(1, span < 5 ? 9 : 1).map((digit) => {
      const value = digit * 10 ** exponent;
      if (span < 2.2 && low > -4 && high < 5)
        return { value, label: [1, 2, 5].includes(digit) ? signed(value) : undefined };
      return { value, label: digit === 1 && exponent % Math.ceil(span / 9) === 0 ? power("10", exponent) : undefined };
    }),
  );
  return ticks.filter(({ value }) => Math.log10(value) >= low && Math.log10(value) <= high);
}

function axis(values: number[], logarithmic: boolean, from: number, to: number): Axis {
  const transform = logarithmic ? Math.log10 : Number;
  const shown = values.map((value) => transform(value)).filter(Number.isFinite);
  const least = shown.reduce((a, b) => Math.min(a, b), shown[0] ?? 0);
  const most = shown.reduce((a, b) => Math.max(a, b), least);
  const isFlat = most - least <= 1e-9 * Math.abs(most);
  const margin = isFlat ? (logarithmic ? 1 : Math.abs(most) / 10 || 1) : (most - least) / 16;
  const [low, high] = [least - margin, most + margin];
  return {
    place: (value) => from + ((transform(value) - low) / (high - low)) * (to - from),
    ticks: (logarithmic ? logarithmicTicks : linearTicks)(low, high),
  };
}

function text(x: number, y: number, content: string, attributes: string): string {
  return `<text x="${pixel(x)}" y="${pixel(y)}" ${attributes}>${content}</text>`;
}

/** A series through some pixels. */
function curve({ style = "both", color }: Series, index: number, points: number[][], marked = points): string {
  const stroke = PALETTE[(color ?? index) % PALETTE.length];
  const isShown = (point?: number[]): boolean => point?.every(Number.isFinite) ?? false;
  const path = points
    .map((p, i) => (isShown(p) ? `${isShown(points[i - 1]) ? "L" : "M"}${p.map(pixel)}` : ""))
    .join("");
  const dashes = style === "dashed" ? ' stroke-dasharray="6 5" stroke-width="1.5"' : ' stroke-width="2"';
  const line = `<path d="${path}" fill="none" stroke="${stroke}"${dashes} stroke-linejoin="round"/>`;
  const marks = marked.filter(isShown).map((p) => `M${p.map(pixel)}${MARKERS[(color ?? index) % MARKERS.length]}`);
  const markers = `<path d="${marks.join("")}" fill="${stroke}" stroke="#fff"/>`;
  return (style === "markers" ? "" : line) + (style === "both" || style === "markers" ? markers : "");
}

/** The ends of the ideal line of a series: over its finest step, a little below it. */
function guide({ x, y, slope }: Series): { x: number[]; y: number[]; slope: number }[] {
  const [first, second] = x
    .map((_, i) => i)
    .filter((i) => x[i] > 0 && y[i] > 0)
    .sort((i, j) => x[i] - x[j]);
  if (slope === undefined || second === undefined) return [];
  const rise = (x[second] / x[first]) ** slope;
  const start = 0.5 * Math.min(y[first], y[second] / rise);
  return [{ x: [x[first], x[second]], y: [start, start * rise], slope }];
}

/** The legend, in rows below the plot, and the height at which it ends. */
function legend(series: readonly Series[]): { parts: string[]; end: number } {
  const width = 56 + 6.8 * Math.max(...series.map(({ label }) => label.length));
  let [x, y] = [LEFT, BOTTOM + 66];
  const parts = series.map((entry, index) => {
    if (x > LEFT && x + width > WIDTH) [x, y] = [LEFT, y + 20];
    const sample = curve(
      entry,
      index,
      [x, x + 26].map((at) => [at, y]),
      [[x + 13, y]],
    );
    const label = text(x + 32, y + 4, escaped(entry.label), `fill="${INK}"`);
    x += width;
    return sample + label;
  });
  return { parts, end: y + 18 };
}

/** A line plot as an SVG document, which can also stand inside HTML: it has no ids, styles or scripts. */
export function plot({ title, xLabel, yLabel, scale = "linear", series }: PlotOptions): string {
  const guides = scale === "loglog" ? series.flatMap(guide) : [];
  const h = axis(
    series.flatMap(({ x }) => x),
    scale === "loglog",
    LEFT,
    RIGHT,
  );
  const v = axis(
    [...series, ...guides].flatMap(({ y }) => y),
    scale !== "linear",
    BOTTOM,
    TOP,
  );
  const rule = (path: string, label?: string): string =>
    `<path d="${path}" stroke="${label ? "#dde2e7" : "#f1f3f5"}"/>`;
  const { parts, end } = legend(series);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${end}" width="${WIDTH}" height="${end}" role="img"` +
      ` font-family="system-ui, Helvetica, Arial, sans-serif" font-size="12" fill="${MUTED}">`,
    `<title>${escaped(title)}</title><rect width="${WIDTH}" height="${end}" fill="#fff"/>`,
    text(
      LEFT,
      27,
      escaped(title),
      `font-size="${pixel(Math.min(15, 830 / title.length))}" font-weight="600" fill="${INK}"`,
    ),
    ...h.ticks.map(({ value, label }) => {
      const x = h.place(value);
      return (
        rule(`M${pixel(x)} ${TOP}V${BOTTOM}`, label) +
        (label ? text(x, BOTTOM + 19, label, 'text-anchor="middle"') : "")
      );
    }),
    ...v.ticks.map(({ value, label }) => {
      const y = v.place(value);
      return (
        rule(`M${LEFT} ${pixel(y)}H${RIGHT}`, label) + (label ? text(LEFT - 8, y + 4, label, 'text-anchor="end"') : "")
      );
    }),
    `<path d="M${LEFT} ${TOP}V${BOTTOM}H${RIGHT}" fill="none" stroke="${MUTED}"/>`,
    text((LEFT + RIGHT) / 2, BOTTOM + 40, escaped(xLabel), `text-anchor="middle" fill="${INK}"`),
    text(-(TOP + BOTTOM) / 2, 17, escaped(yLabel), `transform="rotate(-90)" text-anchor="middle" fill="${INK}"`),
    ...guides.map(({ x, y, slope }) => {
      const [a, b] = x.map((value, i) => [h.place(value), v.place(y[i])]);
      const line = `<path d="M${a.map(pixel)}L${b.map(pixel)}" stroke="${MUTED}" stroke-dasharray="3 4"/>`;
      return line + text(b[0] + 5, b[1] + 7, power("h", slope), 'font-style="italic"');
    }),
    ...series.map((entry, index) =>
      curve(
        entry,
        index,
        entry.x.map((x, i) => [h.place(x), v.place(entry.y[i])]),
      ),
    ),
    ...parts,
    "</svg>\n",
  ].join("\n");
}
