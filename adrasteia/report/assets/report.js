// Users' text enters the page only as text nodes, never as markup.
"use strict";

const PAGE_SIZE = { hits: 100, proteins: 20 };
const MOST_BARS = 500, MOST_LANES = 12, MOST_ALIGNMENTS = 200, LINE = 60;
const LOGS = ["p_value", "e_value", "protein_p_value", "protein_e_value"];
const TABLE = [
  ["query_id", "Peptide", "text"], ["protein", "Protein", "text"], ["start", "Start", "figure"],
  ["end", "End", "figure"], ["matched", "Match", "residues"], ["errors", "Errors", "figure"],
  ["score", "Score", "figure"], ["e_value", "E-value", "figure"],
  ["protein_e_value", "Protein E", "figure"], ["group", "Group", "text"],
  ["description", "Description", "text"], ["organism", "Organism", "text"], ["gene", "Gene", ""],
];

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
// A column is its distinct values, and each row's place among them.
const columns = new Map(data.columns.map(([name, values, places]) => [name, { values, places }]));
const cell = (name, row) => columns.get(name).values[columns.get(name).places[row]];
const allRows = Array.from({ length: data.count }, (_, row) => row);
const state = { view: "hits", page: 0, sort: null, direction: 1, ordered: allRows, rows: allRows };
const figure = (number) => number.toLocaleString("en-US");

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  for (const child of children.flat()) made.append(child ?? "");
  return made;
}

function byProtein(rows) {
  const proteins = new Map();
  for (const row of rows) {
    const protein = cell("protein_index", row);
    if (!proteins.has(protein)) proteins.set(protein, []);
    proteins.get(protein).push(row);
  }
  return proteins;
}

// ---- Sorting and filtering

// Figures such as 1.234e-912 are below any double, so they are compared by their logarithms.
function logarithm(text) {
  const [mantissa, exponent = 0] = text.split("e");
  return Math.log10(mantissa) + Number(exponent);
}

function sortBy(name) {
  state.direction = state.sort === name ? -state.direction : 1;
  state.sort = name;
  const { values, places } = columns.get(name);
  const keys = values.map((value) => value === null || value === "" ? null
    : LOGS.includes(name) ? logarithm(value) : value.toLowerCase?.() ?? value);
  state.ordered = allRows.slice().sort((first, second) => {
    const a = keys[places[first]], b = keys[places[second]];
    if (a === null || b === null) return (a === null) - (b === null);
    return state.direction * ((a > b) - (a < b));
  });
  applyFilters();
}

function rowsHolding(word) {
  const found = new Uint8Array(data.count);
  for (const name of data.names) {
    if (LOGS.includes(name) || ["start", "end", "errors", "score"].includes(name)) continue;
    const column = columns.get(name);
    column.lower ??= column.values.map((value) => String(value ?? "").toLowerCase());
    const holds = column.lower.map((text) => text.includes(word));
    column.places.forEach((place, row) => { found[row] |= holds[place]; });
  }
  return found;
}

function applyFilters() {
  const words = byId("filter").value.toLowerCase().split(/\s+/).filter(Boolean).map(rowsHolding);
  const errors = byId("errors").value === "" ? Infinity : Number(byId("errors").value);
  const believable = byId("believable").checked;
  state.rows = state.ordered.filter((row) => words.every((found) => found[row])
    && cell("errors", row) <= errors
    && !(believable && chance("e_value", row) && chance("protein_e_value", row)));
  state.page = 0;
  draw();
}

// ---- Hits and proteins

function chance(name, row) {
  const value = Number(cell(name, row)), [maybe, likely] = data.chance;
  return value >= likely ? "likely chance" : value > maybe ? "maybe chance" : "";
}

function withChance(name, row) {
  const verdict = chance(name, row);
  return verdict ? [element("span", "chance", verdict), " ", cell(name, row)] : [cell(name, row)];
}

function marked(name, row, from = 0, to = Infinity) {
  const letters = cell(name, row).slice(from, to);
  return [...cell("alignment", row).slice(from, to).matchAll(/=+|~+|[XID]+/g)].map((run) => {
    const text = letters.slice(run.index, run.index + run[0].length), kind = run[0][0];
    return kind === "=" ? text : element("span", kind === "~" ? "alike" : "differs", text);
  });
}

function alignment(row) {
  const kinds = cell("alignment", row), sites = cell("discontinuous", row);
  const flank = (name) => sites ? "" : (cell(name, row) ?? "").toLowerCase();
  const edits = cell("edits", row), blank = " ".repeat(11);
  const block = element("pre", "", element("b", "", cell("query_id", row)),
    `  ${cell("start", row)}-${cell("end", row)}  ${edits ? `${edits}  ` : ""}E `,
    withChance("e_value", row).reverse(), sites ? `\nsites   ${blank}${cell("peptide", row)}` : "");
  for (let at = 0; at < kinds.length; at += LINE) {
    const links = kinds.slice(at, at + LINE).replace(/./g, (kind) => ({ "=": "|", "~": ":" })[kind] ?? " ");
    block.append(element("span", "", `\npeptide ${blank}`, marked("aligned_peptide", row, at, at + LINE),
      `\n        ${blank}${links}\nprotein `,
      element("span", "quiet", at ? blank : `${flank("context_before").padStart(10)} `),
      marked("aligned_protein", row, at, at + LINE),
      element("span", "quiet", at + LINE < kinds.length ? "" : ` ${flank("context_after")}`)));
  }
  return block;
}

function track(rows) {
  const length = cell("protein_length", rows[0]), drawing = element("div", "track"), laneEnds = [];
  const percent = (position) => 100 * position / length;
  let drawn = 0;
  for (const row of rows.slice(0, MOST_BARS).sort((a, b) => cell("start", a) - cell("start", b))) {
    const left = percent(cell("start", row) - 1), right = percent(cell("end", row));
    const name = cell("query_id", row) ?? "", room = Math.min(14, 1.5 + name.length), after = right < 85;
    let lane = laneEnds.findIndex((end) => end < (after ? left : left - room));
    if (lane < 0) lane = laneEnds.length;
    if (lane === MOST_LANES) continue;
    laneEnds[lane] = after ? right + room : right;
    const bar = element("div", "bar"), label = element("div", "label", name), top = `${15 * lane}px`;
    const hue = (210 + 137.5 * columns.get("peptide").places[row]) % 360;
    bar.title = `${name} ${cell("start", row)}-${cell("end", row)}, errors: ${cell("errors", row)}`;
    Object.assign(bar.style, { top, left: `${left}%`, width: `${right - left}%`, background: `hsl(${hue} 60% 48%)` });
    Object.assign(label.style, after ? { top, left: `${right}%` } : { top, right: `${100 - left}%` });
    drawing.append(bar, label);
    drawn++;
  }
  drawing.style.height = `${15 * laneEnds.length}px`;
  const backbone = element("div", "backbone", element("span", "", "1"), element("span", "", figure(length)));
  const note = drawn < rows.length ? `${figure(drawn)} of ${figure(rows.length)} hits are drawn.` : "";
  return [drawing, backbone, element("p", "quiet", note)];
}

function sequence(letters, rows) {
  const covered = new Uint8Array(letters.length), block = element("pre");
  for (const row of rows) covered.fill(1, cell("start", row) - 1, cell("end", row));
  for (let at = 0; at < letters.length; at += LINE) {
    block.append(element("span", "quiet", `${at ? "\n" : ""}${String(at + 1).padStart(7)} `));
    for (const run of covered.subarray(at, at + LINE).join("").matchAll(/0+|1+/g)) {
      const text = letters.slice(at + run.index, at + run.index + run[0].length);
      block.append(run[0][0] === "1" ? element("mark", "", text) : text);
    }
  }
  return block;
}

// A fold whose content is made when it is first opened.
function fold(title, make) {
  const details = element("details", "", element("summary", "", title));
  details.addEventListener("toggle", () => details.append(...make()), { once: true });
  return details;
}

function proteinCard(rows) {
  const first = rows[0], letters = data.sequences[cell("protein_index", first)];
  const peptides = new Set(rows.map((row) => cell("peptide", row))).size;
  const about = ["description", "organism", "gene"].map((name) => cell(name, first)).filter(Boolean);
  const aligned = rows.slice(0, MOST_ALIGNMENTS);
  const some = aligned.length < rows.length ? `the first ${aligned.length} of ` : "";
  return element("section", "card", element("h2", "", cell("protein", first)),
    element("p", "", about.join(" · ")),
    element("p", "quiet", peptides > 1 ? `${figure(peptides)} peptides, span ${figure(cell("span", first))} · ` : "",
      `p ${cell("protein_p_value", first)} · E `, withChance("protein_e_value", first).reverse()),
    track(rows), fold(`Alignments (${some}${figure(rows.length)})`, () => aligned.map(alignment)),
    letters ? fold("Sequence", () => [sequence(letters, rows)]) : "");
}

function hitDetails(row, width) {
  const filled = data.names.filter((name) => (cell(name, row) ?? "") !== "");
  const facts = filled.map((name) => element("div", "", element("dt", "", name), element("dd", "", cell(name, row))));
  const neighbours = allRows.filter((other) => cell("protein_index", other) === cell("protein_index", row));
  const holder = element("td", "", alignment(row), element("dl", "", facts), proteinCard(neighbours));
  holder.colSpan = width;
  return element("tr", "", holder);
}

function hitTable(rows) {
  const shown = TABLE.filter(([name]) => columns.get(name).values.some((value) => (value ?? "") !== ""));
  const titles = shown.map(([name, title, kind]) => {
    const heading = element("th", kind === "figure" ? kind : "", element("button", "", title));
    if (name === state.sort) heading.ariaSort = state.direction > 0 ? "ascending" : "descending";
    heading.onclick = () => sortBy(name);
    return heading;
  });
  const lines = rows.map((row) => {
    const line = element("tr", "hit", shown.map(([name, , kind]) => element("td", kind,
      name === "matched" ? marked("aligned_protein", row) : name === "e_value" ? withChance(name, row) : cell(name, row))));
    let details;
    line.tabIndex = 0;
    line.onclick = () => details?.isConnected ? details.remove() : line.after(details ??= hitDetails(row, shown.length));
    line.onkeydown = (event) => { if (event.key === "Enter") line.click(); };
    return line;
  });
  return element("table", "", element("thead", "", element("tr", "", titles)), element("tbody", "", lines));
}

// ---- The page

function draw() {
  const items = state.view === "hits" ? state.rows : [...byProtein(state.rows).values()];
  const from = state.page * PAGE_SIZE[state.view], page = items.slice(from, from + PAGE_SIZE[state.view]);
  byId("view").replaceChildren(...(state.view === "hits" ? [hitTable(page)] : page.map(proteinCard)));
  byId("status").textContent = items.length
    ? `${figure(from + 1)}–${figure(from + page.length)} of ${figure(items.length)} ${state.view}`
    : "Nothing passes the filters";
  byId("previous").disabled = from === 0;
  byId("next").disabled = from + page.length >= items.length;
  for (const view in PAGE_SIZE) byId(`show-${view}`).ariaPressed = view === state.view;
}

for (const view in PAGE_SIZE) {
  byId(`show-${view}`).onclick = () => { Object.assign(state, { view, page: 0 }); draw(); };
}
for (const id of ["filter", "errors", "believable"]) byId(id).oninput = applyFilters;
byId("previous").onclick = () => { state.page--; draw(); };
byId("next").onclick = () => { state.page++; draw(); };
byId("unmatched").hidden = !byId("unmatched").lastChild.textContent;
document.querySelector("main").hidden = !data.count;
applyFilters();
