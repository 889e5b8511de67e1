import type { ExperimentResult, ResultFile, ResultTable } from "../experiment.js";

const STYLE = `
body { margin: 0 auto; padding: 2rem 1.25rem 4rem; max-width: 72rem; color: #1f2933; background: #fff; font: 16px/1.55 system-ui, sans-serif; }
h1 { margin: 0; font-size: 2rem; }
h2 { margin: 3rem 0 0.5rem; padding-top: 1.5rem; border-top: 1px solid #d9dee3; }
p, li { max-width: 48rem; }
a { color: #0061a0; }
nav, .views, .results { display: flex; flex-wrap: wrap; gap: 0.5rem 1.25rem; }
.results { gap: 1.5rem 3rem; align-items: flex-start; margin-top: 1.5rem; }
.results > div { max-width: 100%; overflow-x: auto; }
.results svg { width: 33rem; max-width: 100%; height: auto; }
.views a { padding: 0.35rem 0.9rem; border-radius: 0.4rem; color: #fff; background: #0061a0; text-decoration: none; }
table { border-collapse: collapse; font-size: 0.875rem; font-variant-numeric: tabular-nums; }
caption { padding-bottom: 0.35rem; font-weight: 600; text-align: left; }
th, td { padding: 0.15rem 0.6rem; text-align: right; white-space: nowrap; }
th { border-block: 1px solid #1f2933; font-weight: 500; }
tbody tr:nth-child(even) { background: #f3f5f7; }
`;

function escaped(text: string): string {
  return text.replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);
}

function link(path: string, text: string): string {
  return `<a href="${path.split("/").map(encodeURIComponent).join("/")}">${escaped(text)}</a>`;
}

/** The page, relative to the report, that shows a file in the viewer. */
export function viewName({ name }: ResultFile): string {
  return `views/${name.replace(/\.\w+$/, "")}.html`;
}

function table({ caption, rows: [header, ...body] }: ResultTable): string {
  const row = (cells: string[], tag: string): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escaped(cell)}</${tag}>`).join("")}</tr>`;
  const content = `<thead>${row(header, "th")}</thead><tbody>${body.map((cells) => row(cells, "td")).join("\n")}</tbody>`;
  return `<div><table><caption>${escaped(caption)}</caption>${content}</table></div>`;
}

function section({ title, notes, warnings = [], tables, plots, files }: ExperimentResult, index: number): string {
  const views = files
    .filter(({ field }) => field !== undefined)
    .map((file) => link(viewName(file), `View ${file.description}`));
  return `<h2 id="experiment-${index}">${escaped(title)}</h2>
${[...notes, ...warnings].map((note) => `<p>${escaped(note)}</p>`).join("\n")}
<div class="views">${views.join("\n")}</div>
<div class="results">${tables.map(table).join("\n")}</div>
<div class="results">${plots.join("\n")}</div>`;
}

/** One page with every table and plot, and links to the views and files beside it. */
export function reportPage(results: ExperimentResult[]): string {
  const files = results.flatMap((result) => result.files);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>Curved: the paper's experiments</title>
<style>${STYLE}</style>
<h1>The paper's experiments</h1>
<p>Computed by Curved, after Praetorius and Stenger, <cite>Dune-CurvedGrid: A Dune module for surface parametrization</cite>.</p>
<nav>${results.map(({ title }, i) => `<a href="#experiment-${i}">${escaped(title)}</a>`).join("\n")}
<a href="#files">Files</a></nav>
${results.map(section).join("\n")}
<h2 id="files">Files to open in ParaView</h2>
<p>ParaView draws curved cells flat until you raise <em>Nonlinear Subdivision Level</em> in the advanced display properties; 3 is enough.</p>
<ul>${files.map(({ name, description }) => `<li>${link(name, name)}: ${escaped(description)}</li>`).join("\n")}</ul>
</html>
`;
}
