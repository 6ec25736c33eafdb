// The gateway's HTTP API.

const TIMEOUT_MS = 15_000; // the gateway itself gives up after 10 seconds
const ATTEMPTS = 3;
const PASSING = new Set(["unreachable", "unavailable", "unanswered", "too_fast"]);

export class Refusal extends Error {
  constructor(code, text) {
    super(text);
    this.code = code;
  }
}

export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export function randomHex(bytes) {
  return Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (n) => n.toString(16).padStart(2, "0")).join("");
}

async function call(token, path, { headers, ...request } = {}) {
  let response, body;
  try {
    response = await fetch(`v1/${path}`, {
      ...request,
      headers: { Authorization: `Bearer ${token}`, ...headers },
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    body = await response.json();
  } catch {
    throw new Refusal("unreachable", "The gateway did not answer. Check what took effect before you send it again.");
  }
  if (!response.ok) throw new Refusal(body.error, body.text);
  return body;
}

export const get = (token, path) => call(token, path);

/** Sends one input record. Every attempt has the same key, so it is logged at most once. */
export async function send(token, record) {
  const request = { method: "POST", body: JSON.stringify(record), headers: { "Idempotency-Key": randomHex(16) } };
  for (let attempt = 1; ; attempt++) {
    try {
      return await call(token, "requests", request);
    } catch (refusal) {
      if (attempt === ATTEMPTS || !PASSING.has(refusal.code)) throw refusal;
      await pause(500);
    }
  }
}

/** Runs `ask` every `ms` while the page is in view, one call at a time. Returns a function that hurries it. */
export function poll(ms, ask, onRefusal = () => {}) {
  let wake, hurried;
  (async () => {
    for (;;) {
      hurried = false;
      try {
        if (!document.hidden) await ask();
      } catch (error) {
        if (error instanceof Refusal) onRefusal(error);
        else reportError(error);
      }
      await pause(100); // however it is hurried, it stays far inside the allowance for queries
      if (!hurried) await new Promise((resolve) => setTimeout((wake = resolve), ms - 100));
    }
  })();
  return () => {
    hurried = true;
    wake?.();
  };
}
