// The form that submits a file.

import { change } from "./actions.js";
import { get } from "./api.js";
import { attempt, fieldsOf, find, setList } from "./dom.js";
import { openJob, opened } from "./job.js";

// The list of jobs below has the rest.
const MOST_SHOWN = 20;

const form = find("#upload");
const problem = form.querySelector(".problem");
const fileField = find("#file");
const machineField = find("#machine");
const ownMachine = find("#own-machine");

export async function offerMachines() {
  const { machines } = await get("machines");
  ownMachine.before(...machines.map(name => element("option", {}, name)));
}

async function chosenMachine() {
  if (!ownMachine.selected) return machineField.value;
  const text = await find("#profile").files[0]?.text();
  if (!text) throw new Error("Choose the file with your machine's profile.");
  return text;
}

async function submit() {
  const [file] = fileField.files;
  if (!file) throw new Error("Choose a file first.");
  find("#file-name").textContent = file.name;
  find("#uploaded").replaceChildren();
  setList(find("#upload-notes"), ["Uploading…"]);
  try {
    await showAnswer(await change("jobs", { name: file.name, machine: await chosenMachine(), ...fieldsOf(form) }, file));
  } catch (error) {
    setList(find("#upload-notes"), []);
    throw error;
  }
}

async function showAnswer({ jobs, warnings = [] }) {
  const made = jobs.filter(job => job.id);
  setList(find("#upload-notes"), warnings);
  problem.textContent = jobs.filter(job => !job.id).map(job => job.error).join("; ");
  if (made.length > 1) find("#uploaded").replaceChildren(...made.slice(0, MOST_SHOWN).map(jobButton));
  await openJob(made[0].id);
}

function jobButton(job) {
  return element("button", { type: "button", value: job.id, onclick: () => openJob(job.id) }, job.name.split("/").at(-1));
}

form.addEventListener("submit", event => {
  event.preventDefault();
  attempt(problem, submit, form);
});
fileField.addEventListener("change", () => form.requestSubmit());
machineField.addEventListener("change", () => {
  find("#profile-field").hidden = !ownMachine.selected;
});
opened.addEventListener("open", ({ detail: id }) => {
  for (const button of find("#uploaded").children) button.ariaPressed = String(button.value === id);
});

// The whole window takes a drop, as a near miss would make the browser leave the page.
addEventListener("dragover", event => {
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", event => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  const { files } = event.dataTransfer;
  if (files.length !== 1) {
    problem.textContent = "Drop one file. Zip a board's files together, so that its Gerbers can settle the number format.";
    return;
  }
  fileField.files = files;
  form.requestSubmit();
});
