// The chosen root's state in a line, which in a halt is the banner.

import { find, set, setText } from "../dom.js";
import { presentHours } from "../exchange.js";
import { clockTime, duration, shortDate, shortTime } from "../format.js";
import { haltName, sessionName } from "../words.js";

export function stateView() {
  return (root, now) => {
    const detail = [root.state === "halted" ? "" : outlook(root, now), ...root.halts.map((halt) => aboutHalt(halt, now))];
    const text = detail.filter(Boolean).join(" ");
    set(find("#state"), { className: root.state });
    setText(find("#state-word"), `${root.root} ${root.state}${inSession(root)}`);
    set(find("#state-detail"), { textContent: text, title: text });
    setText(find("#trade-date"), `Trade date ${shortDate(root.trade_date)}`);
    set(document, { title: `${root.root} ${root.state} · Curbside` });
  };
}

function inSession({ state, session }) {
  if (state === "closed" || !session) return "";
  return ` ${state === "queuing" ? "for" : "in"} ${sessionName(session)}`;
}

function outlook(root, now) {
  const at = (time) => `at ${shortTime(time)}, in ${duration(time - now)}.`;
  const hours = presentHours(root, now);
  if (hours && root.state === "open") return `Closes ${at(hours.closes)}`;
  if (hours && root.state === "queuing") {
    return now < hours.opens ? `The opening auction is ${at(hours.opens)}` : "Waiting for the opening's trigger.";
  }
  const next = root.sessions.find((each) => each.queues > now);
  return next ? `Order entry for ${sessionName(next.session)} begins ${at(next.queues)}` : "The trading day is over.";
}

function aboutHalt({ reason, text, ends }, now) {
  const open = reason === "desk" ? "It lasts until the desk resumes." : "No end is in sight yet.";
  return `${haltName(reason)}. ${text} ${ends ? `Earliest end ${clockTime(ends)}, in ${duration(ends - now)}.` : open}`;
}
