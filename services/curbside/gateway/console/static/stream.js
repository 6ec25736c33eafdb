// A WebSocket that reconnects by itself, and resumes from the last position it was given.

import { pause, Refusal } from "./api.js";

const LONGEST_PAUSE_MS = 3000;
const ANOTHER_LOG = 4400; // our position is not in the gateway's log
const NOT_AUTHENTICATED = 4401;

export class Stream {
  live = false;
  #socket = null;
  #closed = null;

  /** `begin` gives the first position, and `receive` takes each frame. */
  constructor(path, token, begin, receive) {
    this.#run(path, token, begin, receive);
  }

  /** A browser can be slow to notice that a connection is dead. */
  drop() {
    this.#socket?.close();
    this.#closed?.(0);
  }

  async #run(path, token, begin, receive) {
    let after = null;
    for (let wait = 250; ; wait = Math.min(wait * 2, LONGEST_PAUSE_MS)) {
      try {
        after ??= await begin();
        const code = await this.#listen(`${path}?after=${after}`, token, (frame) => {
          [after, wait] = [frame.after, 250];
          receive(frame);
        });
        if (code === ANOTHER_LOG || code === NOT_AUTHENTICATED) return location.reload();
      } catch (error) {
        if (!(error instanceof Refusal)) reportError(error);
      }
      await pause(wait);
    }
  }

  async #listen(path, token, receive) {
    const url = new URL(`v1/ws/${path}`, location.href);
    url.protocol = url.protocol.replace("http", "ws");
    const socket = (this.#socket = new WebSocket(url));
    socket.onopen = () => socket.send(JSON.stringify({ token }));
    socket.onmessage = ({ data }) => {
      const frame = JSON.parse(data);
      this.live = !frame.error;
      if (this.live) receive(frame);
    };
    const code = await new Promise((resolve) => {
      this.#closed = resolve;
      socket.onclose = (event) => resolve(event.code);
    });
    socket.onmessage = null;
    this.live = false;
    return code;
  }
}

/** The position `count` messages earlier in each unit. */
export const rewound = (after, count) => after.map((seq) => Math.max(seq - count, 0));
