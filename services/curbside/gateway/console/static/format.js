// Times, prices and symbols as the page shows them. Times are Eastern wherever the browser is.

const eastern = (parts) => new Intl.DateTimeFormat("en-US", { timeZone: "America/New_York", hourCycle: "h23", ...parts }).format;
const TWO = "2-digit";
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;

/** Milliseconds from RFC 3339. Browsers need only read three of its nine decimals. */
export const instant = (text) => Date.parse(text.replace(/(\.\d{3})\d+/, "$1"));

export const clockTime = eastern({ hour: TWO, minute: TWO, second: TWO });
export const shortTime = eastern({ hour: TWO, minute: TWO });
export const weekday = eastern({ weekday: "short" });
export const longDate = eastern({ weekday: "short", month: "short", day: "numeric", year: "numeric" });

export function duration(ms) {
  const seconds = Math.max(Math.ceil(ms / SECOND), 0);
  const two = (n) => String(Math.floor(n)).padStart(2, "0");
  const hours = Math.floor(seconds / 3600);
  return `${hours ? `${hours}:` : ""}${two((seconds / 60) % 60)}:${two(seconds % 60)}`;
}

const PRICE = new Intl.NumberFormat("en-US", { minimumFractionDigits: 2, maximumFractionDigits: 9, useGrouping: false });
const COUNT = new Intl.NumberFormat("en-US");

export const price = (value) => (value == null ? "" : PRICE.format(value));
export const count = (value) => (value ? COUNT.format(value) : "");

/** "2027-03-19" as "Mar 19". */
export const shortDate = (day) => `${MONTHS[day.slice(5, 7) - 1]} ${Number(day.slice(8))}`;

/** The parts of a 21-character OSI symbol. */
export function parseSymbol(symbol) {
  return {
    root: symbol.slice(0, 6).trim(),
    expiry: `20${symbol.slice(6, 8)}-${symbol.slice(8, 10)}-${symbol.slice(10, 12)}`,
    put: symbol[12] === "P",
    strike: symbol.slice(13) / 1000,
  };
}

/** A strategy or a FLEX series keeps its symbol. */
export function seriesName(symbol) {
  if (!/^[A-Z].{5}\d{6}[CP]\d{8}$/.test(symbol)) return symbol;
  const { root, expiry, put, strike } = parseSymbol(symbol);
  return `${root} ${shortDate(expiry)} ${strike}${put ? "P" : "C"}`;
}
