// The chosen series' name, day and book.

import { get, poll } from "../api.js";
import { withArrowKeys } from "../arrows.js";
import { element, find, setText } from "../dom.js";
import { count, price, seriesName } from "../format.js";
import { salesOn } from "../market.js";
import { priceCell, showPrice } from "./prices.js";

const LEVELS = 5;
const NO_BOOK = { bids: [], asks: [] };

export function depthView({ token, market, selection }) {
  const body = find("#depth tbody");
  const keepTabStop = withArrowKeys(body);
  let book = NO_BOOK;
  const refresh = poll(500, async () => {
    if (selection.symbol) book = await get(token, `books/${encodeURIComponent(selection.symbol)}?depth=${LEVELS}`);
  });
  selection.addEventListener("pick", refresh);
  for (let level = 0; level < LEVELS; level++) {
    const [bid, ask] = ["bid", "ask"].map((which) => priceCell(which, selection));
    const [orders, size] = [() => element("td", "dim"), () => element("td", "bar")];
    body.append(element("tr", "", orders(), size(), bid, ask, size(), orders()));
  }

  return (root) => {
    const series = market.series.get(selection.symbol);
    const { last, volume } = series ? salesOn(series, root.trade_date) : {};
    setText(find("#series-title"), series ? seriesName(series.symbol) : "No series");
    setText(find("#series .aside"), volume ? `Last ${price(last)} · Volume ${count(volume)}` : "No trades today");
    showBook(body, book.symbol === selection.symbol ? book : NO_BOOK);
    keepTabStop();
  };
}

function showBook(body, { symbol, bids, asks }) {
  const largest = Math.max(1, ...[...bids, ...asks].map((level) => level.qty));

  function showLevel([orders, size, priced], which, level) {
    setText(orders, count(level?.orders));
    setText(size, count(level?.qty));
    size.style.setProperty("--share", `${Math.round((100 * (level?.qty ?? 0)) / largest)}%`);
    showPrice(priced, which, level && symbol, level?.price);
  }

  [...body.rows].forEach((tr, at) => {
    showLevel([...tr.cells], "bid", bids[at]);
    showLevel([...tr.cells].reverse(), "ask", asks[at]);
  });
}
