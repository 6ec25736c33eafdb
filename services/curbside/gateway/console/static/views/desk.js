// The desk's controls, and the signals that it can stand in for.

import { find, options, set, setText } from "../dom.js";
import { attempt, say } from "./outcome.js";

const SPEEDS = [1, 10, 60, 600];
const SKIP_SECONDS = 300;

const value = (id) => find(id).value.trim();

export function deskView({ tokens, exchange, selection }) {
  const output = find("#desk output");
  const showSpeeds = options(find("#speed"));

  async function act(role, done, record) {
    if (await attempt(output, tokens[role], record)) say(output, "", done, "dim");
    output.scrollIntoView({ block: "nearest" });
    exchange.refresh();
  }

  wireClock((done, change) => act("desk", done, { type: "clock", ...change }), selection);
  wireSignals((name, signal) => act("signals", `Sent: ${name}.`, signal));
  for (const [type, done] of [["halt", "Halted"], ["resume", "Resumed"]]) {
    find(`#${type}`).onclick = () => {
      const { root } = selection.rootView;
      const names = { officials: [value("#official-1"), value("#official-2")], officer: value("#officer") };
      act("desk", `${done} ${root}.`, { type, root, ...names });
    };
  }

  return (root) => {
    const speeds = [...new Set([...SPEEDS, exchange.speed])].sort((a, b) => a - b);
    showSpeeds(speeds.map((speed) => [`${speed}`, `${speed}×`]), `${exchange.speed}`);
    setText(find("#halt"), `Halt ${root.root}`);
    setText(find("#resume"), `Resume ${root.root}`);
    // Signals are market-wide, so the root with the longest day says which session it is.
    const longest = [...exchange.roots.values()].reduce((a, b) => (b.sessions.length > a.sessions.length ? b : a));
    showHint("#cme-hint", cmeHint(longest));
    showHint("#decline-hint", declineHint(longest));
  };
}

function wireClock(move, selection) {
  find("#next-session").onclick = () => {
    const { root } = selection.rootView;
    move(`Moved to the next session of ${root}.`, { next_session: true, root });
  };
  find("#skip").onclick = () => move("Moved on five minutes.", { by: SKIP_SECONDS });
  find("#speed").onchange = () => move(`The clock runs at ${value("#speed")}×.`, { speed: Number(value("#speed")) });
}

function wireSignals(signal) {
  const cme = (name, fields) => () => signal(`${value("#product")} ${name}`, { ...fields, product: value("#product") });
  find("#breaker").onclick = cme("circuit breaker", { type: "cme_circuit_breaker" });
  find("#limit-on").onclick = cme("is at its limit", { type: "cme_limit_state", active: true });
  find("#limit-off").onclick = cme("has left its limit", { type: "cme_limit_state", active: false });
  for (const button of document.querySelectorAll("[data-level]")) {
    const level = Number(button.dataset.level);
    button.onclick = () => signal(`Level ${level} decline`, { type: "market_decline", level });
  }
}

function showHint(id, [applies, textContent]) {
  set(find(id), { textContent, className: applies ? "hint" : "hint warn" });
}

function cmeHint({ state, session }) {
  if (state !== "closed" && session === "gth") return [true, "Breaker: 2 minutes. Limit: 10 or more."];
  return [false, "No halt now: CME signals apply in GTH."];
}

function declineHint({ state, session }) {
  const trading = state === "open" || state === "halted";
  if (trading && session === "rth") return [true, "Levels 1 and 2: once a day, to 15:25."];
  if (trading && session === "curb") return [false, "Only Level 3 halts in Curb."];
  return [false, "No halt now: declines apply from RTH on."];
}
