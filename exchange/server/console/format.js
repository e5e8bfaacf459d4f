// Figures and names as a desk writes them. Prices and money stay the API's decimal strings.

const grouped = (digits) => digits.replace(/\B(?=(\d{3})+$)/g, ",");

export const count = (number) => (number == null ? null : grouped(String(number)));

export function money(amount) {
  const [dollars, fraction = "00"] = amount.split(".");
  return `$${grouped(dollars)}.${fraction.slice(0, 2)}`;
}

/** The time of day in an instant, in the instant's own zone. */
export const time = (instant) => instant.slice(11, 23);
export const exactTime = (instant) => instant.slice(11, 26);

/** "pre_market" as "Pre market". */
export const words = (name) => name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");

/** Any JSON value on one line. */
export function plain(value) {
  if (Array.isArray(value)) return value.map(plain).join(", ");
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

export function change(last, close) {
  if (!last || !close) return { text: null, tone: "" };
  const percent = (last / close - 1) * 100;
  const [sign, tone] = percent > 0 ? ["+", "bid"] : percent < 0 ? ["−", "ask"] : ["", "dim"];
  return { text: `${sign}${Math.abs(percent).toFixed(2)}%`, tone };
}
