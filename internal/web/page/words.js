// Figures as people read them.

const MINUTE = 60;
const HOUR = 3600;
const GAP_STEP = 0.0001;

export function number(value, mostDecimals = 1) {
  return value.toLocaleString("en", { maximumFractionDigits: mostDecimals });
}

export function count(value, noun) {
  return `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
}

export function percent(share, decimals = 1) {
  return `${(100 * share).toFixed(decimals)}%`;
}

export function duration(seconds) {
  const whole = Math.round(seconds);
  const twoDigits = value => String(Math.floor(value)).padStart(2, "0");
  if (whole < MINUTE) return `${whole}s`;
  if (whole < HOUR) return `${Math.floor(whole / MINUTE)}m${twoDigits(whole % MINUTE)}s`;
  return `${Math.floor(whole / HOUR)}h${twoDigits(whole % HOUR / MINUTE)}m`;
}

export function length(value, unit) {
  return `${number(value)} ${unit}`.trim();
}

export function size(width, height, unit) {
  const decimals = Math.max(width, height) < 10 ? 2 : 1;
  return `${number(width, decimals)} × ${number(height, decimals)} ${unit}`.trim();
}

// gap says how far above the best possible a tour may be.
export function gap({ optimal, length, lower_bound: bound }) {
  if (optimal) return "optimal";
  if (bound <= 0) return "unknown";
  // It is a promise, so it is rounded up.
  return `≤ ${percent(Math.ceil((length / bound - 1) / GAP_STEP) * GAP_STEP, 2)}`;
}

export function timeLeft(seconds) {
  return seconds > 0 ? `about ${duration(Math.max(seconds, 1))} left` : "";
}

export function sentence(...parts) {
  return parts.filter(part => part).join(" · ");
}

// cause is a job's error without the name that it begins with.
export function cause(job) {
  const error = job.error ?? "";
  return error.startsWith(`${job.name}: `) ? error.slice(job.name.length + 2) : error;
}

export function progress(job) {
  const best = job.progress;
  if (!best) return job.status === "queued" ? "Waiting for a worker" : `Solving on ${job.worker}`;
  return sentence(best.tool, `best so far ${length(best.length, best.unit)}`, `gap ${gap(best)}`, timeLeft(best.seconds_left));
}
