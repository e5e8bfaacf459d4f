// The address names the view and its subject, as in #market/AAPL, so that it can be passed on.

export function readRoute() {
  const [view, ...rest] = location.hash.slice(1).split("/");
  try {
    return { view, subject: decodeURIComponent(rest.join("/")) };
  } catch {
    return { view, subject: rest.join("/") };
  }
}

export const address = (view, subject) =>
  subject ? `#${view}/${encodeURIComponent(subject)}` : `#${view}`;

/** Changes the address without adding to the browser's history. */
export function noteSubject(view, subject) {
  history.replaceState(null, "", address(view, subject));
}
