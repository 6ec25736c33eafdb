// The exchange's clock and each root's state, sessions and halts.

import { get, poll } from "./api.js";
import { instant } from "./format.js";

const JITTER_MS = 500;

export class Exchange {
  reachable = true;
  roots = new Map();
  speed = 1;
  #time = 0;
  #readAt = 0;

  constructor(token, status, onLost) {
    this.#read(status);
    const ask = async () => this.#read(await get(token, "status"));
    this.refresh = poll(1000, ask, (refusal) => {
      if (refusal.code !== "unreachable") return;
      this.reachable = false;
      onLost();
    });
  }

  /** Exchange time in milliseconds. It stands still while the gateway is out of reach. */
  get now() {
    return this.#time + (this.reachable ? (performance.now() - this.#readAt) * this.speed : 0);
  }

  #read(status) {
    const time = instant(status.time);
    const late = this.now - time; // an answer that was slow to come must not turn the clock back
    if (status.speed !== this.speed || !this.reachable || late < 0 || late > JITTER_MS * this.speed) {
      [this.#time, this.#readAt] = [time, performance.now()];
    }
    this.speed = status.speed;
    this.reachable = true;
    this.roots = new Map(status.roots.map((root) => [root.root, withInstants(root)]));
  }
}

function withInstants(root) {
  return {
    ...root,
    sessions: root.sessions.map(({ session, queues, opens, closes }) => ({
      session,
      queues: instant(queues),
      opens: instant(opens),
      closes: instant(closes),
    })),
    halts: root.halts.map((halt) => ({ ...halt, ends: halt.earliest_end && instant(halt.earliest_end) })),
  };
}

/** The hours of the session that a root is in or is queuing for. */
export const presentHours = (root, now) =>
  root.sessions.find((hours) => hours.session === root.session && now < hours.closes);
