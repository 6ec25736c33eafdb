// A price that fills the ticket when it is pressed: an ask to buy it, a bid to sell to it.

import { element, set } from "../dom.js";
import { price, seriesName } from "../format.js";

export function priceCell(which, selection) {
  const button = Object.assign(element("button"), { type: "button", tabIndex: -1 });
  button.onclick = (event) => {
    event.stopPropagation();
    const terms = button.value ? { side: which === "ask" ? "buy" : "sell", price: button.value } : null;
    selection.pick(button.name, terms);
  };
  return element("td", which === "bid" ? "buy" : "sell", button);
}

export function showPrice(cell, which, symbol, value) {
  const [button, text] = [cell.firstChild, price(value)];
  if (button.name === (symbol ?? "") && button.value === text) return;
  const ariaLabel = symbol ? `${seriesName(symbol)} ${which} ${text || "none"}` : "Not listed";
  set(button, { name: symbol ?? "", value: text, textContent: text || (symbol ? "–" : ""), ariaLabel });
}
