// What can be done to a job, wherever it is shown.

import { post } from "./api.js";

const CANCEL = { label: "Cancel", route: "cancel" };
const RETRY = { label: "Retry", route: "retry" };
const BY_STATUS = { queued: CANCEL, running: CANCEL, failed: RETRY, cancelled: RETRY };

// changes fires "change" when this page has changed the queue.
export const changes = new EventTarget();

export function isUnfinished(job) {
  return BY_STATUS[job.status] === CANCEL;
}

export async function change(path, query, body) {
  try {
    return await post(path, query, body);
  } finally {
    changes.dispatchEvent(new Event("change"));
  }
}

// offerAction makes a button cancel or retry a job. run is given the call to make.
export function offerAction(button, job, run) {
  const action = BY_STATUS[job.status];
  button.hidden = !action;
  if (!action) return;
  button.textContent = action.label;
  button.ariaLabel = `${action.label} ${job.name}`;
  button.onclick = () => run(() => change(`jobs/${job.id}/${action.route}`));
}
