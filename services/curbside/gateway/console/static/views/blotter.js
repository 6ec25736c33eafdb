// The firm's open orders and its fills.

import { element, fillRow, find, list, row, set, setText } from "../dom.js";
import { clockTime, count, instant, longDate, price, seriesName } from "../format.js";
import { attempt, say } from "./outcome.js";

const NO_FIRM = "This needs a firm's token.";
const signed = (side, qty) => `${side === "buy" ? "B" : "S"} ${count(qty)}`;

export function ordersView({ tokens, account }) {
  const output = find("#ticket output");

  async function cancel(id) {
    if (await attempt(output, tokens.firm, { type: "cancel", id })) say(output, `Cancelled: ${id}`);
  }

  const showOrders = list(find("#orders tbody"), {
    key: ({ order_id, id }) => `${order_id} ${id}`,
    create({ id, side }) {
      const tr = row("text dim", "text", side, "", "text dim", "");
      const button = Object.assign(element("button", "", "Cancel"), { ariaLabel: `Cancel ${id}`, onclick: () => cancel(id) });
      if (id !== null) tr.lastChild.append(button);
      return tr;
    },
    update(tr, { id, symbol, side, leaves, price: at, standing, tif, sessions }) {
      fillRow(tr, [id ?? "quote", seriesName(symbol), signed(side, leaves), price(at) || "market", standing]);
      set(tr, { title: `${id ?? "A quote"}: ${tif.toUpperCase()}, sessions ${sessions}` });
    },
  });

  return () => {
    const orders = account?.orders ?? [];
    showOrders(orders);
    setText(find("#orders .aside"), account?.hasMore ? `The oldest ${orders.length}` : count(orders.length));
    setText(find("#orders .empty"), orders.length ? "" : account ? "No open orders." : NO_FIRM);
  };
}

export function fillsView({ account }) {
  const showFills = list(find("#fills tbody"), {
    key: ({ unit, seq, side, fate, price: at }) => `${unit} ${seq} ${side} ${fate} ${at}`,
    create({ ts, id, symbol, side, qty, price: at, fate }) {
      const title = [id ?? "A quote", longDate(instant(ts)), fate].filter(Boolean).join(", ");
      const tr = Object.assign(row("text dim", "text", side, fate), { title });
      fillRow(tr, [clockTime(instant(ts)), seriesName(symbol), signed(side, qty), price(at)]);
      return tr;
    },
  });

  return () => {
    const fills = account?.fills ?? [];
    showFills(fills);
    setText(find("#fills .empty"), fills.length ? "" : account ? "No fills yet." : NO_FIRM);
  };
}
