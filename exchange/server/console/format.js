// Figures and names as a desk writes them. Prices and money stay the API's decimal strings.

const MAX_LISTED = 30;
const CROSSES = { open: "Opening cross", close: "Closing cross", halt: "Halt cross" };

const grouped = (digits) => digits.replace(/\B(?=(\d{3})+$)/g, ",");

/** Separates the thousands of each decimal amount in a text. */
export const withCommas = (text) => text.replace(/\d+(?=\.\d\d)/g, grouped);

export const count = (number) => (number == null ? null : grouped(String(number)));

export const sum = (counts) => Object.values(counts).reduce((total, each) => total + each, 0);

export function money(amount) {
  const [dollars, fraction = "00"] = amount.split(".");
  return `$${grouped(dollars)}.${fraction.slice(0, 2)}`;
}

/** The time of day in an instant, in the instant's own zone. */
export const time = (instant) => instant.slice(11, 23);
export const exactTime = (instant) => instant.slice(11, 26);

/** "pre_market" as "Pre market". */
export const words = (name) => name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");

export const crossName = (cross) => CROSSES[cross] ?? words(cross);

/** Any JSON value on one line. */
export function plain(value) {
  if (Array.isArray(value)) {
    const more = value.length > MAX_LISTED ? ` and ${count(value.length - MAX_LISTED)} more` : "";
    return value.slice(0, MAX_LISTED).map(plain).join(", ") + more;
  }
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "number") return Number.isInteger(value) ? count(value) : String(value);
  if (value === null || typeof value !== "object") return value;
  return Object.entries(value)
    .filter(([, inner]) => inner !== null)
    .map(([key, inner]) => `${key} ${plain(inner)}`)
    .join(" · ");
}

/** A cell of a right-aligned column whose decimal points line up. */
export function priceCell(price, tone = "") {
  const decimals = price?.split(".")[1]?.length ?? 2;
  return { text: price, tone: `${tone} short${Math.max(0, 4 - decimals)}` };
}

/** By ITCH's letter for its direction. */
export function imbalanceCell({ imbalance, direction }) {
  if (direction === "B") return { text: `${count(imbalance)} buy`, tone: "bid" };
  if (direction === "S") return { text: `${count(imbalance)} sell`, tone: "ask" };
  return { text: { O: "too few orders", P: "paused" }[direction] ?? "none", tone: "dim" };
}

export function change(last, close) {
  if (!last || !close) return { text: null, tone: "" };
  const percent = (last / close - 1) * 100;
  const [sign, tone] = percent > 0 ? ["+", "bid"] : percent < 0 ? ["−", "ask"] : ["", "dim"];
  return { text: `${sign}${Math.abs(percent).toFixed(2)}%`, tone };
}
