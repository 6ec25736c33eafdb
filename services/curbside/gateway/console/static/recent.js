// What has lately happened: the tape, each series' prices, past halts and auction updates.
// Every list here has a limit, so the page can stay open for days.

import { instant, parseSymbol } from "./format.js";

const TAPE = 100;
const POINTS = 400;
const HALTS = 50;

export class Recent {
  tape = [];
  auctions = new Map();
  #prices = new Map();
  #halts = new Map();

  pricesOf(symbol) {
    return this.#prices.get(symbol) ?? { quotes: [], trades: [] };
  }

  /** Each is `{reason, from, to}`, with no `to` while it lasts. */
  haltsOf(root) {
    return this.#halts.get(root) ?? [];
  }

  apply(message) {
    switch (message.type) {
      case "quote":
        return this.#plot(message, "quotes", { bid: Number(message.bid), ask: Number(message.ask) });
      case "trade":
        if (this.tape.unshift(message) > TAPE) this.tape.pop();
        if (message.kind === "flex") return; // its series is not listed, so never expires from here
        return this.#plot(message, "trades", { id: message.trade_id, price: Number(message.price) });
      case "correction":
        return this.#correct(message);
      case "halt":
        return this.#halt(message);
      case "auction_update":
        return this.auctions.set(message.symbol, message);
      case "opened":
        return this.auctions.delete(message.symbol);
      case "status":
        return message.state === "closed" && this.#forgetAuctions(message.root);
      case "listing":
        return message.active || [this.#prices, this.auctions].forEach((map) => map.delete(message.symbol));
    }
  }

  #plot({ symbol, ts }, kind, point) {
    const prices = this.pricesOf(symbol);
    this.#prices.set(symbol, prices);
    point.at = instant(ts);
    if (prices[kind].push(point) > POINTS) prices[kind] = thinned(prices[kind]);
  }

  #correct(correction) {
    markCorrected(this.tape, correction);
    const prices = this.pricesOf(correction.symbol);
    prices.trades = prices.trades.filter((point) => point.id !== correction.trade_id);
  }

  #halt({ root, reason, active, ts }) {
    const halts = this.haltsOf(root);
    const lasting = halts.find((halt) => halt.reason === reason && !halt.to);
    if (lasting && !active) lasting.to = instant(ts);
    if (!lasting && active) this.#halts.set(root, [...halts, { reason, from: instant(ts) }].slice(-HALTS));
  }

  #forgetAuctions(root) {
    for (const symbol of this.auctions.keys()) {
      if (parseSymbol(symbol).root === root) this.auctions.delete(symbol);
    }
  }
}

export function markCorrected(trades, { trade_id, new_price }) {
  for (const trade of trades.filter((each) => each.trade_id === trade_id)) {
    Object.assign(trade, new_price === null ? { fate: "busted" } : { fate: "adjusted", price: new_price });
  }
}

/** Drops the quarter of the points that crowd their neighbours most, so the day keeps its shape. */
function thinned(points) {
  const room = (at) => (points[at + 1]?.at ?? Infinity) - (points[at - 1]?.at ?? -Infinity);
  const candidates = [...points.keys()].filter((at) => at % 2 && points[at].ask !== 0); // 0 begins a gap
  const dropped = new Set(candidates.sort((a, b) => room(a) - room(b)).slice(0, POINTS / 4));
  return points.filter((_, at) => !dropped.has(at)).slice(-POINTS);
}
