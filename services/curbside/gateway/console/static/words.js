// What the exchange's codes mean. One that is not here is shown as it came.

const lookUp = (words) => (code) => (Object.hasOwn(words, code) ? words[code] : String(code).replaceAll("_", " "));

export const sessionName = lookUp({ gth: "GTH", rth: "RTH", curb: "Curb" });

export const haltName = lookUp({
  cme_circuit_breaker: "CME circuit breaker, Rule 5.20(f)(1)",
  cme_limit_state: "CME limit state, Rule 5.20(f)(2)",
  level_1: "Level 1 market decline, Rule 5.22",
  level_2: "Level 2 market decline, Rule 5.22",
  level_3: "Level 3 market decline, Rule 5.22",
  desk: "Desk halt, Rule 5.20(a)",
});

export const openingCondition = lookUp({
  would_open: "Would open",
  needs_quote: "Needs a quote",
  too_wide: "Too wide",
  crossed_composite: "Quotes crossed",
});

// OPRA's types of last sale.
const SALES = new Map([
  ["B", ["Late", "A recorded trade that was reported late; it sets no open, high, low or close"]],
  ["I", ["Regular", "An ordinary electronic execution"]],
  ["J", ["Reopening", "The auction that reopened the series after a halt"]],
  ["S", ["Sweep", "An intermarket sweep order"]],
  ["a", ["Auction", "An electronic auction: AIM, SAM or FLEX"]],
  ["c", ["Cross", "A single-leg cross, such as a QCC"]],
  ["f", ["Complex", "A leg of a trade between two complex orders"]],
  ["g", ["Auction leg", "A leg of a multi-leg auction: complex AIM or SAM, or FLEX"]],
  ["h", ["Cross leg", "A leg of a multi-leg cross"]],
  ["j", ["Legged", "A leg of a complex order that traded with simple orders"]],
  ["u", ["Compression", "A compression trade; it sets no open, high, low or close"]],
  ["v", ["Curb", "An extended-hours trade; it sets no open, high, low or close"]],
]);

/** A word, and a sentence. */
export const saleCondition = (code) => SALES.get(code) ?? ["", "An OPRA last-sale type"];
