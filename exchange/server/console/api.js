// Calls to the venue's public API. `link` tells of "lost", "found" and "locked" (a 401).

const TOKEN_KEY = "exchange-token";

export const link = new EventTarget();
export class ApiError extends Error {}

export const hasToken = () => sessionStorage.getItem(TOKEN_KEY) !== null;
export const setToken = (token) => sessionStorage.setItem(TOKEN_KEY, token);

/** path`symbols/${name}/book` escapes each value. */
export const path = (parts, ...values) => String.raw(parts, ...values.map(encodeURIComponent));

const tell = (what) => link.dispatchEvent(new Event(what));

/** Resolves to the answer's text. An ApiError carries the venue's own words. */
export async function call(method, route, { body, signal } = {}) {
  const token = sessionStorage.getItem(TOKEN_KEY);
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  let response, text;
  try {
    // Relative, so that the console also works under a proxy's prefix.
    response = await fetch(`api/${route}`, { method, headers, body, signal, cache: "no-store" });
    text = await response.text();
  } catch (error) {
    if (error.name === "AbortError") throw error;
  }
  if (text === undefined || [502, 503, 504].includes(response.status)) {
    tell("lost");
    throw new Error("The venue did not answer.");
  }
  tell("found");
  if (response.status === 401) {
    if (token === sessionStorage.getItem(TOKEN_KEY)) tell("locked");
    throw new Error("The venue needs its token.");
  }
  if (!response.ok) throw new ApiError(errorText(response, text));
  return text;
}

function errorText(response, text) {
  const status = `The venue answered ${response.status} ${response.statusText}`;
  try {
    return JSON.parse(text).error ?? status;
  } catch {
    return status;
  }
}

export async function send(method, route, body) {
  return JSON.parse(await call(method, route, { body: JSON.stringify(body) }));
}
