// The root, expiry and series that the page is looking at.

import { atTheMoney } from "./market.js";

export class Selection extends EventTarget {
  root = null;
  expiry = null;
  symbol = null;
  #exchange;
  #market;

  constructor(exchange, market) {
    super();
    this.#exchange = exchange;
    this.#market = market;
  }

  get rootView() {
    return this.#exchange.roots.get(this.root ?? "SPX") ?? this.#exchange.roots.values().next().value;
  }

  get strikes() {
    return this.#market.chain(this.root).get(this.expiry) ?? [];
  }

  get atTheMoney() {
    return atTheMoney(this.strikes, this.#market.indexes.get(this.rootView?.underlying));
  }

  look(root, expiry = null) {
    Object.assign(this, { root, expiry, symbol: null });
    this.settle();
  }

  /** With `terms`, a side and a price, the user is asking for an order in it. */
  pick(symbol, terms = null) {
    const series = this.#market.series.get(symbol);
    if (!series) return;
    Object.assign(this, { root: series.root, expiry: series.expiry, symbol });
    this.dispatchEvent(new CustomEvent("pick", { detail: terms }));
  }

  /** Chooses whatever the user has not, or has seen expire. */
  settle() {
    if (this.#market.series.has(this.symbol)) return;
    this.symbol = null;
    this.root ??= this.#largestRoot();
    const chain = this.#market.chain(this.root);
    if (!chain.has(this.expiry)) this.expiry = busiestExpiry(chain);
    const strike = this.atTheMoney ?? this.strikes[this.strikes.length >> 1];
    if (strike) this.pick((strike.call ?? strike.put).symbol);
  }

  #largestRoot() {
    const size = (root) => [...this.#market.chain(root).values()].flat().length;
    return [...this.#exchange.roots.keys()].reduce((best, root) => (size(root) > size(best) ? root : best), null);
  }
}

/** The first that has an offer, or else the first. */
function busiestExpiry(chain) {
  const expiries = [...chain.keys()];
  const isQuoted = ({ call, put }) => call?.quote.ask || put?.quote.ask;
  return expiries.find((expiry) => chain.get(expiry).some(isQuoted)) ?? expiries[0] ?? null;
}
