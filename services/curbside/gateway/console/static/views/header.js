// Index values, the clock and the connection.

import { element, find, list, set, setText } from "../dom.js";
import { clockTime, longDate, MINUTE, shortTime, weekday } from "../format.js";

export function headerView({ exchange, market, streams }) {
  const showIndexes = list(find("#indexes"), {
    key: ([name]) => name,
    create: ([name]) => element("div", "", element("dt", "", name), element("dd"), element("dd")),
    update(node, [, { value, at, close }]) {
      const notes = [];
      if (exchange.now - at > MINUTE * exchange.speed) notes.push(`at ${weekday(at)} ${shortTime(at)}`);
      if (close !== undefined) notes.push(value === undefined ? "close" : `close ${close.toFixed(2)}`);
      setText(node.children[1], (value ?? close).toFixed(2));
      setText(node.children[2], notes.join(", "));
    },
  });

  return (root, now) => {
    const live = exchange.reachable && streams.every((stream) => stream.live);
    showIndexes([...market.indexes].sort(([a], [b]) => a.localeCompare(b)));
    setText(find("#date"), longDate(now));
    setText(find("#time"), clockTime(now));
    setText(find("#pace"), exchange.speed === 1 ? "ET" : `ET at ${exchange.speed}×`);
    set(find("#connection"), { textContent: live ? "Live" : "Connecting", className: live ? "live" : "" });
    document.body.classList.toggle("stale", !live);
  };
}
