// Starts the page, after asking for the token if the server has one.

import { setToken } from "./api.js";
import { attempt, fieldsOf, find } from "./dom.js";
import { openJob } from "./job.js";
import { watchQueue } from "./queue.js";
import { offerMachines } from "./upload.js";

const signIn = find("#sign-in");

function openLinkedJob() {
  const id = location.hash.slice(1);
  if (/^[0-9a-f]{32}$/.test(id)) openJob(id);
}

async function start() {
  await offerMachines();
  signIn.hidden = true;
  signIn.reset();
  find("main").hidden = false;
  watchQueue();
  addEventListener("hashchange", openLinkedJob);
  openLinkedJob();
}

signIn.addEventListener("submit", event => {
  event.preventDefault();
  setToken(fieldsOf(signIn).token);
  attempt(signIn.querySelector(".problem"), () => start().catch(problem => {
    throw problem.needsToken ? new Error("That is not this server's token.") : problem;
  }));
});

attempt(find("#outage"), () => start().catch(problem => {
  if (!problem.needsToken) throw problem;
  signIn.hidden = false;
  signIn.elements.token.focus();
}));
