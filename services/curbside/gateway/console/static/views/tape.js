// Last sales, newest first.

import { fillRow, find, list, row, setText } from "../dom.js";
import { clockTime, count, instant, price, seriesName } from "../format.js";
import { saleCondition } from "../words.js";

export function tapeView({ recent, selection }) {
  const showTrades = list(find("#tape tbody"), {
    key: ({ unit, seq, fate, price: at }) => `${unit} ${seq} ${fate} ${at}`,
    create: tradeRow,
    update: (tr, trade) => tr.classList.toggle("chosen", trade.symbol === selection.symbol),
  });

  return () => {
    showTrades(recent.tape);
    setText(find("#tape .empty"), recent.tape.length ? "" : "No trades yet.");
  };
}

function tradeRow({ ts, symbol, qty, price: at, condition, fate }) {
  const [word, sentence] = saleCondition(condition);
  const tr = row("text dim", "text", "", fate, condition === "I" && !fate ? "text dim" : "text warn");
  fillRow(tr, [clockTime(instant(ts)), seriesName(symbol), count(qty), price(at), `${condition} ${fate ?? word}`]);
  tr.lastChild.title = sentence;
  return tr;
}
