// Calls to the API. The token stays with this tab and is never a cookie, so no other site can use it.

const TOKEN_KEY = "hulltour-token";
const UNAUTHORIZED = 401;
// The browser needs a download's address for a moment after the click.
const DOWNLOAD_LIFETIME_MS = 60_000;

export class Problem extends Error {
  constructor({ detail, status, parameter }) {
    super(detail);
    this.status = status;
    this.parameter = parameter;
  }

  get needsToken() {
    return this.status === UNAUTHORIZED;
  }
}

export function setToken(token) {
  sessionStorage.setItem(TOKEN_KEY, token);
}

async function request(method, path, query = {}, body = undefined) {
  const token = sessionStorage.getItem(TOKEN_KEY);
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  const given = Object.entries(query).filter(([, value]) => value);
  const response = await fetch(`v1/${path}?${new URLSearchParams(given)}`, { method, headers, body }).catch(() => {
    throw new Problem({ detail: body ? "The upload broke off: the server is away, or the file is too large." : "The server does not answer." });
  });
  if (response.ok) return response;
  throw new Problem(await response.json().catch(() => ({ detail: `The server answered ${response.status}.`, status: response.status })));
}

export async function get(path, query) {
  return (await request("GET", path, query)).json();
}

export async function post(path, query, body) {
  return (await request("POST", path, query, body)).json();
}

export async function download(path, query) {
  const response = await request("GET", path, query);
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: fileName(response.headers.get("Content-Disposition")) }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_LIFETIME_MS);
}

function fileName(disposition) {
  const [, encoded, quoted, bare] = disposition.match(/filename(?:\*=utf-8''(.*)|="(.*)"|=(.*))/);
  if (encoded) return decodeURIComponent(encoded);
  return bare ?? quoted.replace(/\\(.)/g, "$1");
}
