// Joins the feed late: the snapshot gives the present, and the messages before it the recent past.

import { get } from "./api.js";
import { rewound, Stream } from "./stream.js";

const LOOK_BACK = 30_000; // messages in each unit

export function followFeed(token, market, recent, onStateChange) {
  let joinedAt;

  async function begin() {
    const snapshot = await get(token, "feed/snapshot");
    const from = rewound((joinedAt = snapshot.after), LOOK_BACK);
    market.load(snapshot);
    for (const message of snapshot.messages) {
      if (message.seq <= from[message.unit]) recent.apply(message); // the rest are about to come again
    }
    return from;
  }

  function receive({ messages }) {
    for (const message of messages) {
      recent.apply(message);
      if (message.seq <= joinedAt[message.unit]) continue;
      market.apply(message);
      if (message.type === "status" || message.type === "halt") onStateChange();
    }
  }

  return new Stream("feed", token, begin, receive);
}
