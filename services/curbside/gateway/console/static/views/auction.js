// Auction updates, which take the place of the book while there is none to show.

import { fillRow, find, list, row, setText } from "../dom.js";
import { count, parseSymbol, price, seriesName } from "../format.js";
import { openingCondition } from "../words.js";

const MOST = 100;
const NONE = "Orders are queuing. Updates come for a series that would trade at the opening, or cannot open.";

export function auctionView({ market, recent, selection }) {
  const showUpdates = list(find("#auction tbody"), {
    key: (update) => update.symbol,
    create: () => row("text", "", "buy", "sell", "text dim"),
    update(tr, { symbol, price: at, buy_qty, sell_qty, condition }) {
      fillRow(tr, [seriesName(symbol), price(at), count(buy_qty), count(sell_qty), openingCondition(condition)]);
    },
  });

  return (root) => {
    const { bid, ask } = market.series.get(selection.symbol)?.quote ?? {};
    const stillWaiting = recent.auctions.has(selection.symbol) && !bid && !ask;
    const queuing = root.state === "queuing" || root.state === "halted" || stillWaiting;
    find("#auction").hidden = !queuing;
    find("#depth").hidden = queuing;
    if (!queuing) return;
    const isChosen = (update) => update.symbol === selection.symbol;
    const updates = [...recent.auctions.values()].filter((update) => parseSymbol(update.symbol).root === root.root);
    updates.sort((a, b) => isChosen(b) - isChosen(a) || a.symbol.localeCompare(b.symbol));
    showUpdates(updates.slice(0, MOST));
    setText(find("#auction .empty"), updates.length ? "" : NONE);
  };
}
