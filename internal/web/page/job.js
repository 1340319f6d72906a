// The job that is open: its progress, its figures, its picture and its downloads.

import { change, changes, isUnfinished, offerAction } from "./actions.js";
import { download, get } from "./api.js";
import { attempt, fieldsOf, find, setList, setStatus, setText } from "./dom.js";
import * as words from "./words.js";

const SOLVING_POLL_MS = 250;
const RETRY_POLL_MS = 2000;

const section = find("#job");
const problem = find("#job-problem");
const downloadForm = find("#download");

let openID = null;
// shownState is the id and status of what is on the screen.
let shownState = null;
// look numbers the looks at the server, so that a late answer cannot replace a newer one.
let look = 0;
let timer = 0;

// opened fires "open" with the job's id as its detail.
export const opened = new EventTarget();

export async function openJob(id) {
  openID = id;
  shownState = null;
  // Nothing of the job before may be downloaded in this one's name.
  downloadForm.hidden = true;
  history.replaceState(null, "", `#${id}`);
  opened.dispatchEvent(new CustomEvent("open", { detail: id }));
  await refresh();
  find("#job-name").focus({ preventScroll: true });
  find("#job-name").scrollIntoView({ block: "nearest" });
}

async function refresh() {
  clearTimeout(timer);
  if (!openID) return;
  const thisLook = ++look;
  try {
    const job = await get(`jobs/${openID}`);
    if (thisLook !== look) return;
    show(job);
    if (isUnfinished(job)) timer = setTimeout(refresh, SOLVING_POLL_MS);
  } catch (error) {
    if (thisLook !== look) return;
    section.hidden = !shownState;
    shownState = null;
    problem.textContent = error.message;
    const mayPass = !error.status || error.status >= 500;
    if (mayPass) timer = setTimeout(refresh, RETRY_POLL_MS);
  }
}

function show(job) {
  section.hidden = false;
  find("#solving").hidden = !isUnfinished(job);
  if (isUnfinished(job)) setText(find("#solving p"), words.progress(job));
  const state = `${job.id} ${job.status}`;
  if (state === shownState) return;
  shownState = state;

  const isDone = job.status === "done";
  setText(find("#job-name"), job.name);
  setStatus(find("#job-status"), job.status);
  offerAction(find("#job-action"), job, call => attempt(problem, call));
  setText(find("#job-error"), words.cause(job));
  setList(find("#job-warnings"), job.warnings);
  find("#figures").replaceChildren(...(isDone ? figures(job) : []));
  find("#tours tbody").replaceChildren(...job.tours.map(tour => tourRow(job, tour)));
  find("#tours").hidden = !isDone;
  find("#picture").replaceChildren();
  find("#doubt").hidden = true;
  downloadForm.hidden = true;
  attempt(problem, () => showDrawings(job, () => state === shownState));
}

async function showDrawings(job, isStillShown) {
  const isGuessed = Boolean(job.number_format) && !job.settled_by;
  // A job with bits or a panel fails on a guess, and other failures have no candidates.
  if (isGuessed || job.status === "failed") {
    const { candidates } = await get(`jobs/${job.id}/candidates`).catch(error => {
      if (isGuessed) throw error;
      return { candidates: [] };
    });
    if (!isStillShown()) return;
    find("#candidates").replaceChildren(...candidates.map(candidate => candidateButton(job, candidate)));
    find("#doubt").hidden = candidates.length === 0;
  }
  if (job.status !== "done") return;
  const card = await get(`jobs/${job.id}/picture`);
  if (!isStillShown()) return;
  find("#picture").replaceChildren(boardViewer(card));
  if (card.not_holes) setList(find("#job-warnings"), [...job.warnings, `No G-code is offered, as ${card.not_holes}.`]);
  const mayDrill = !isGuessed && !card.not_holes;
  find("#get-gcode").hidden = !mayDrill;
  find("#gcode-settings").hidden = !mayDrill;
  downloadForm.hidden = false;
}

function figures(job) {
  const figure = (title, value, note, className = "") =>
    element("div", {}, element("h3", {}, title), element("b", { className }, value), element("p", {}, note));
  const box = job.extents;
  const size = box ? words.size(box.max_x - box.min_x, box.max_y - box.min_y, job.size_unit) : "unknown";
  const isTimed = job.machine_seconds !== undefined;
  const travel = `${words.length(job.input_length, job.unit)} → ${words.length(job.length, job.unit)}`;
  const minutes = isTimed
    ? figure("Machine time saved", words.duration(Math.max(job.input_machine_seconds - job.machine_seconds, 0)),
      `${words.duration(job.input_machine_seconds)} → ${words.duration(job.machine_seconds)}`, "good")
    : figure("Machine time saved", "–", "Choose a machine to see it");
  return [
    figure("Board, centre to centre", size, words.sentence(words.count(job.points, "point"), job.number_format)),
    figure("Travel saved", words.percent(job.saved), travel, "good"),
    minutes,
    figure("Gap", words.gap(job), job.optimal ? "Proven: no order is shorter" : "Above the best order, at most"),
  ];
}

function tourRow(job, tour) {
  const cells = [
    tour.tool || "–",
    tour.diameter ? `${words.number(tour.diameter, 3)} ${job.size_unit}` : "–",
    words.number(tour.points + tour.slots),
    words.length(tour.input_length, job.unit),
    words.length(tour.length, job.unit),
    words.gap(tour),
    tour.method,
  ];
  return element("tr", {}, ...cells.map(text => element("td", {}, text)));
}

function candidateButton(job, candidate) {
  const pick = async () => {
    const { jobs } = await change(`jobs/${job.id}/settle`, { "drill-format": candidate.number_format });
    await openJob(jobs[0].id);
  };
  return element("button", { onclick: () => attempt(problem, pick) },
    element("b", {}, words.size(candidate.width, candidate.height, "mm")),
    element("small", {}, candidate.number_format),
    element("span", { className: "frame" }, drawing(candidate.svg)));
}

downloadForm.addEventListener("submit", event => {
  event.preventDefault();
  attempt(problem, () => download(`jobs/${openID}/output`, { as: "gcode", ...fieldsOf(downloadForm) }), downloadForm);
});
find("#get-file").addEventListener("click", () => attempt(problem, () => download(`jobs/${openID}/output`)));
changes.addEventListener("change", refresh);
