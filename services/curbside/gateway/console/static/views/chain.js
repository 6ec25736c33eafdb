// The option chain: calls, strike, puts.

import { withArrowKeys } from "../arrows.js";
import { element, find, list, set, setText } from "../dom.js";
import { count, price } from "../format.js";
import { salesOn } from "../market.js";
import { priceCell, showPrice } from "./prices.js";

const COLUMNS = {
  call: ["volume", "last", "bid_qty", "bid", "ask", "ask_qty"],
  put: ["bid_qty", "bid", "ask", "ask_qty", "last", "volume"],
};
const isPrice = (column) => column === "bid" || column === "ask";

export function chainView({ selection }) {
  const [body, empty] = [find("#chain tbody"), find("#chain .empty")];
  const keepTabStop = withArrowKeys(body);
  let centredOn = null;
  const showStrikes = list(body, {
    key: ({ strike }) => strike,
    create: ({ strike }) => strikeRow(strike, selection),
    update: (tr, line) => showStrike(tr, line, selection.symbol),
  });

  return (root) => {
    const money = selection.atTheMoney?.strike;
    showStrikes(selection.strikes.map((line) => ({ ...line, money, tradeDate: root.trade_date })));
    setText(empty, body.rows.length ? "" : `${root.root} has no series yet. An order lists the series that it names.`);
    const middle = find(".at-the-money", body);
    keepTabStop(middle && find("button", middle));
    if (middle && centredOn !== `${root.root} ${selection.expiry}`) {
      centredOn = `${root.root} ${selection.expiry}`;
      const scroller = body.closest(".scroll");
      scroller.scrollTop = middle.offsetTop - scroller.clientHeight / 2;
    }
  };
}

function strikeRow(strike, selection) {
  const cell = (column) => {
    const td = isPrice(column) ? priceCell(column, selection) : element("td", column === "last" ? "" : "dim");
    td.onclick = () => selection.pick(td.dataset.symbol);
    return td;
  };
  const heading = Object.assign(element("th", "strike", strike), { scope: "row" });
  return element("tr", "", ...COLUMNS.call.map(cell), heading, ...COLUMNS.put.map(cell));
}

function showStrike(tr, { strike, call, put, money, tradeDate }, chosen) {
  const cells = [...tr.cells];
  const half = COLUMNS.call.length;
  set(tr, { className: strike === money ? "at-the-money" : "" });
  set(cells[half], { title: strike === money ? "At the money" : "" });
  showSeries(cells.slice(0, half), COLUMNS.call, call, { inTheMoney: strike < money, chosen, tradeDate });
  showSeries(cells.slice(-half), COLUMNS.put, put, { inTheMoney: strike > money, chosen, tradeDate });
}

function showSeries(cells, columns, series, { inTheMoney, chosen, tradeDate }) {
  const values = series ? { ...series.quote, ...salesOn(series, tradeDate) } : {};
  columns.forEach((column, at) => {
    const cell = cells[at];
    set(cell.dataset, { symbol: series?.symbol ?? "" });
    cell.classList.toggle("in-the-money", inTheMoney);
    cell.classList.toggle("chosen", series?.symbol === chosen);
    if (isPrice(column)) showPrice(cell, column, series?.symbol, values[column]);
    else setText(cell, (column === "last" ? price : count)(values[column]));
  });
}
