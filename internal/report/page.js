// The report's table. This follows viewer.js in one script.

const table = document.getElementById("jobs");
const body = table.tBodies[0];
const allRows = [...body.rows];
const rowsPerPage = Number(table.dataset.rowsPerPage);
const filter = document.getElementById("filter");
const previous = document.getElementById("previous");
const next = document.getElementById("next");
const viewers = new Map(); // of the rows that are open
let matching = allRows;
let first = 0;

// Only one page of rows is in the document, which keeps a large batch quick.
function showPage() {
  const page = matching.slice(first, first + rowsPerPage);
  for (const row of page) row.hidden = false;
  body.replaceChildren(...page.flatMap(row => viewers.has(row) ? [row, viewers.get(row)] : [row]));
  document.getElementById("range").textContent =
    page.length ? `${first + 1}–${first + page.length} of ${matching.length}` : "No job matches";
  previous.disabled = first === 0;
  next.disabled = first + rowsPerPage >= matching.length;
}

function applyFilter() {
  const words = filter.value.toLowerCase().split(/\s+/);
  matching = allRows.filter(row => {
    const text = `${row.cells[0].textContent} ${row.cells[1].textContent} ${row.querySelector(".cause")?.textContent ?? ""}`.toLowerCase();
    return words.every(word => text.includes(word) || word.length >= 6 && row.id.startsWith(word));
  });
  first = 0;
  showPage();
}

// Jobs without a figure in the column go last, either way round.
function sortBy(header) {
  const column = header.cellIndex;
  const sign = header.ariaSort === "ascending" ? -1 : 1;
  for (const other of header.parentElement.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const isText = column < 2;
  const keys = new Map(allRows.map(row => [row, isText ? row.cells[column].textContent : Number(row.cells[column]?.dataset.key)]));
  const collator = new Intl.Collator(undefined, { numeric: true });
  const compare = isText
    ? (a, b) => sign * collator.compare(a, b)
    : (a, b) => isNaN(a) || isNaN(b) ? isNaN(a) - isNaN(b) : sign * (a - b);
  allRows.sort((a, b) => compare(keys.get(a), keys.get(b)));
  applyFilter();
}

// Pictures come in bundles: gzip in base64, with a line of JSON for each job.
async function unpack(id) {
  const bundle = document.querySelector(`script[data-jobs~="${id}"]`);
  if (!bundle) return { problem: "The job was deleted while the report was written." };
  const text = atob(bundle.textContent);
  const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  const lines = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
  return JSON.parse(lines.split("\n")[bundle.dataset.jobs.split(" ").indexOf(id)]);
}

async function toggle(row) {
  const open = row.classList.toggle("open");
  row.querySelector("button").setAttribute("aria-expanded", open);
  if (!open) {
    viewers.get(row).remove();
    viewers.delete(row);
    return;
  }
  const picture = element("td", { className: "picture", colSpan: row.cells.length });
  const viewer = element("tr", { className: "viewer" }, picture);
  viewers.set(row, viewer);
  row.after(viewer);
  const { card, problem } = await unpack(row.id);
  picture.append(card ? boardViewer(card) : element("p", {}, problem));
}

filter.addEventListener("input", applyFilter);
previous.addEventListener("click", () => { first -= rowsPerPage; showPage(); });
next.addEventListener("click", () => { first += rowsPerPage; showPage(); });
table.addEventListener("click", event => {
  const header = event.target.closest("th"), row = event.target.closest("tr.done");
  if (header) sortBy(header);
  if (row) toggle(row);
});

applyFilter();
const opening = body.querySelector("tr.done");
if (opening) toggle(opening);
