// The firm's open orders and fills.

import { get, poll } from "./api.js";
import { markCorrected } from "./recent.js";
import { rewound, Stream } from "./stream.js";

const ORDERS = 200;
const FILLS = 200;
const LOOK_BACK = 200_000; // events in each unit, most of them other firms'

export class Account {
  orders = [];
  hasMore = false;
  fills = [];

  constructor(token) {
    // An order's standing changes with the session, and no report says so. Hence the polling.
    this.refresh = poll(2000, async () => {
      const page = await get(token, `orders?limit=${ORDERS}`);
      this.orders = page.orders.reverse();
      this.hasMore = page.next !== null;
    });
    const begin = async () => rewound((await get(token, "reports?after=now")).after, LOOK_BACK);
    this.stream = new Stream("reports", token, begin, ({ reports }) => {
      for (const report of reports) {
        if (report.type === "trade") this.#fill(report);
        if (report.type === "trade_corrected") markCorrected(this.fills, report);
      }
      this.refresh();
    });
  }

  /** A firm sees only its own side of a trade, which may be both. */
  #fill(trade) {
    for (const side of ["buy", "sell"]) {
      if (trade[`${side}_firm`]) this.fills.unshift({ ...trade, side, id: trade[`${side}_id`] });
    }
    this.fills.length = Math.min(this.fills.length, FILLS);
  }
}
