// The present state of the market: listings, quotes, the day's sales and index values.

import { instant, parseSymbol } from "./format.js";

export class Market {
  series = new Map();
  indexes = new Map();
  #chains = null;

  load(snapshot) {
    for (const message of snapshot.messages) this.apply(message);
    for (const sales of snapshot.sales) {
      if (this.series.has(sales.symbol)) this.series.get(sales.symbol).sales = sales;
    }
  }

  apply(message) {
    const series = this.series.get(message.symbol);
    if (message.type === "listing") {
      this.#chains = null;
      if (message.active) this.series.set(message.symbol, series ?? listed(message.symbol));
      else this.series.delete(message.symbol);
    } else if (message.type === "index_value") {
      this.indexes.set(message.underlying, withValue(this.indexes.get(message.underlying), message));
    } else if (message.type === "quote" && series) {
      series.quote = message;
    } else if (message.type === "trade" && series) {
      const volume = salesOn(series, message.trade_date).volume + message.qty;
      series.sales = { trade_date: message.trade_date, volume, last: message.price, last_trade_id: message.trade_id };
    } else if (message.type === "correction" && series?.sales.trade_date === message.trade_date) {
      if (message.new_price === null) series.sales.volume -= message.qty;
      if (message.trade_id === series.sales.last_trade_id) series.sales.last = message.new_price;
    }
  }

  /** A root's strikes, each `{strike, call, put}`, by expiry. Both are in order. */
  chain(root) {
    this.#chains ??= group(this.series.values());
    return this.#chains.get(root) ?? new Map();
  }
}

/** A close is kept beside the live value, since it may be the previous day's. A live value retires it. */
function withValue(index, { value, is_close, ts }) {
  if (is_close) return { ...index, close: Number(value) };
  return { value: Number(value), at: instant(ts) };
}

const listed = (symbol) => ({ symbol, ...parseSymbol(symbol), quote: {}, sales: {} });

export const salesOn = (series, tradeDate) =>
  series.sales.trade_date === tradeDate ? series.sales : { last: null, volume: 0 };

function group(all) {
  const chains = new Map();
  for (const series of [...all].sort((a, b) => a.expiry.localeCompare(b.expiry) || a.strike - b.strike)) {
    if (!chains.has(series.root)) chains.set(series.root, new Map());
    const expiries = chains.get(series.root);
    if (!expiries.has(series.expiry)) expiries.set(series.expiry, []);
    const strikes = expiries.get(series.expiry);
    if (strikes.at(-1)?.strike !== series.strike) strikes.push({ strike: series.strike });
    strikes.at(-1)[series.put ? "put" : "call"] = series;
  }
  return chains;
}

/** The strike nearest the index or, with no index value, where calls and puts cost most alike. */
export function atTheMoney(strikes, index) {
  const gap = ({ strike, call, put }) =>
    Math.abs(index ? strike - (index.value ?? index.close) : (call?.quote.ask ?? NaN) - (put?.quote.ask ?? NaN));
  return strikes.reduce((best, each) => (gap(each) < (best ? gap(best) : Infinity) ? each : best), null);
}
