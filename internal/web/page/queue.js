// The live lists of batches, jobs and workers.

import { change, changes, isUnfinished, offerAction } from "./actions.js";
import { get } from "./api.js";
import { attempt, find, Pager, Rows, setStatus, setText } from "./dom.js";
import { openJob } from "./job.js";
import * as words from "./words.js";

const POLL_MS = 1500;
const BATCHES_SHOWN = 8;
const JOBS_SHOWN = 12;

const statusFilter = find("#status-filter");
const batchRows = new Rows(find("#batches .rows"), batch => batch.batch, batchRow);
const jobRows = new Rows(find("#jobs .rows"), job => job.id, jobRow);
const workerRows = new Rows(find("#workers .rows"), worker => `${worker.name} ${worker.started_at}`, workerRow);
const batchPager = new Pager(find("#batches nav"), refreshQueue);
const jobPager = new Pager(find("#jobs nav"), refreshQueue);

let chosenBatch = "";
// look numbers the looks at the server, so that a late answer cannot replace a newer one.
let look = 0;
let timer = 0;

export async function refreshQueue() {
  clearTimeout(timer);
  const thisLook = ++look;
  try {
    const answers = await Promise.all([
      get("status"),
      get("batches", { limit: BATCHES_SHOWN, cursor: batchPager.cursor }),
      get("jobs", { limit: JOBS_SHOWN, cursor: jobPager.cursor, batch: chosenBatch, status: statusFilter.value }),
    ]);
    if (thisLook !== look) return;
    show(...answers);
    setText(find("#outage"), "");
  } catch (problem) {
    if (thisLook !== look) return;
    setText(find("#outage"), problem.needsToken ? "The server's token has changed: reload the page." : problem.message);
  }
  if (!document.hidden) timer = setTimeout(refreshQueue, POLL_MS);
}

function show(status, batchPage, jobPage) {
  setText(find("#pulse"), words.sentence(tally({ ...status, queued: status.waiting }), words.timeLeft(status.seconds_left)));
  batchRows.show(batchPage.batches);
  batchPager.show(batchPage.next_cursor);
  jobRows.show(jobPage.jobs);
  jobPager.show(jobPage.next_cursor);
  workerRows.show(status.workers.filter(worker => worker.state !== "stopped"));
}

function tally(counts) {
  const statuses = ["queued", "running", "done", "failed", "cancelled"];
  return statuses.filter(status => counts[status] > 0).map(status => `${words.number(counts[status])} ${status}`).join(", ");
}

function run(call) {
  return attempt(find("#queue-problem"), call);
}

function chooseBatch(name) {
  chosenBatch = name;
  setText(find("#jobs-title"), name ? `Jobs of ${name}` : "Jobs");
  find("#all-batches").hidden = !name;
  jobPager.rewind();
  refreshQueue();
}

function batchRow({ batch: name }) {
  const action = (label, route) =>
    element("button", { ariaLabel: `${label} batch ${name}`, onclick: () => run(() => change(`batches/${route}`, { batch: name })) }, label);
  const title = element("button", { className: "link", onclick: () => chooseBatch(name) }, name);
  const cancel = action("Cancel", "cancel");
  const retry = action("Retry", "retry");
  const bar = element("progress", { ariaLabel: `Progress of ${name}` });
  const note = element("small");
  const update = batch => {
    const unfinished = batch.queued + batch.running;
    title.ariaPressed = String(name === chosenBatch);
    cancel.hidden = unfinished === 0;
    retry.hidden = batch.failed + batch.cancelled === 0;
    Object.assign(bar, { max: batch.jobs, value: batch.jobs - unfinished, hidden: unfinished === 0 });
    setText(note, words.sentence(tally(batch), words.timeLeft(batch.seconds_left)));
  };
  return { node: element("li", {}, title, element("span", { className: "actions" }, cancel, retry), bar, note), update };
}

function jobRow({ id, name }) {
  const title = element("button", { className: "link", onclick: () => openJob(id) }, name);
  const status = element("span");
  const action = element("button");
  const note = element("small");
  const update = job => {
    setStatus(status, job.status);
    offerAction(action, job, run);
    note.className = job.status;
    setText(note, words.sentence(job.batch, outcome(job), job.latest ? "" : "superseded"));
  };
  return { node: element("li", {}, title, element("span", { className: "actions" }, status, action), note), update };
}

function outcome(job) {
  if (isUnfinished(job)) return words.progress(job);
  if (job.status !== "done") return words.cause(job);
  return words.sentence(words.count(job.points, "point"), `${words.percent(job.saved)} less travel`, words.gap(job));
}

function workerRow({ name }) {
  const state = element("span");
  const note = element("small");
  const update = worker => {
    setStatus(state, worker.state);
    const pace = `${worker.running} of ${worker.concurrency} slots busy · ${words.number(worker.jobs_per_second)} jobs/s`;
    setText(note, words.sentence(worker.state === "alive" ? pace : "", `${words.count(worker.finished, "job")} finished`));
  };
  return { node: element("li", {}, element("span", {}, name), state, note), update };
}

export function watchQueue() {
  find("#all-batches").addEventListener("click", () => {
    chooseBatch("");
    statusFilter.focus();
  });
  statusFilter.addEventListener("change", () => chooseBatch(chosenBatch));
  changes.addEventListener("change", refreshQueue);
  document.addEventListener("visibilitychange", refreshQueue);
  refreshQueue();
}
