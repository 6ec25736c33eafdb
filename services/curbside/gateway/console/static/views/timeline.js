// The trade date as a bar: sessions, queuing, halts and the present moment.

import { element, find, list, set } from "../dom.js";
import { clockTime, HOUR, shortTime, weekday } from "../format.js";
import { haltName, sessionName } from "../words.js";

const LABEL_PIXELS = 48;

export function timelineView({ recent }) {
  const [showPhases, showHours, showHalts] = ["#phases", "#hours", "#halts"].map((id) => marks(find(id)));
  const present = find("#present");
  let width = 0;
  new ResizeObserver(([entry]) => (width = entry.contentRect.width)).observe(find("#timeline"));

  return (root, now) => {
    const phases = phasesOf(root.sessions);
    const place = scale(phases);
    const span = (from, to) => ({ key: `${from}`, left: place(from), width: place(to) - place(from) });
    const halts = recent.haltsOf(root.root).filter((halt) => (halt.to ?? now) > phases[0]?.from);
    showPhases(phases.map((phase) => ({ ...span(phase.from, phase.to), ...aboutPhase(phase, now) })));
    showHours(hourMarks(phases, place, (100 * LABEL_PIXELS) / width));
    showHalts(halts.map((halt) => ({ ...span(halt.from, halt.to ?? now), ...aboutHalt(halt) })));
    present.hidden = !phases.length;
    present.style.left = percent(place(now));
  };
}

const percent = (value) => `${value.toFixed(2)}%`;

function marks(parent) {
  return list(parent, {
    key: (mark) => mark.key,
    create: () => element("div"),
    update(node, { left, width, className = "", title = "", text = "" }) {
      set(node, { className, title, textContent: text });
      node.style.left = percent(left);
      if (width !== undefined) node.style.width = percent(width);
    },
  });
}

function phasesOf(sessions) {
  const phases = sessions.flatMap(({ session, queues, opens, closes }, at) => [
    { kind: "closed", name: "Closed", from: sessions[at - 1]?.closes ?? queues, to: queues },
    { kind: "queuing", name: `Queuing for ${sessionName(session)}`, from: queues, to: opens },
    { kind: session, name: sessionName(session), from: opens, to: closes, trades: true },
  ]);
  return phases.filter((phase) => phase.to > phase.from);
}

/** A phase is as wide as the square root of its length, so that five minutes of queuing can be seen. */
function scale(phases) {
  const weight = ({ from, to, kind }) => Math.sqrt(kind === "closed" ? Math.min(to - from, HOUR) : to - from);
  const part = ({ from, to }, time) => Math.min(Math.max((time - from) / (to - from), 0), 1);
  const upTo = (time) => phases.reduce((sum, phase) => sum + weight(phase) * part(phase, time), 0);
  const whole = upTo(Infinity) || 1;
  return (time) => (100 * upTo(time)) / whole;
}

function aboutPhase({ kind, name, from, to, trades }, now) {
  const text = `${name}  ${shortTime(from)}–${shortTime(to)}`;
  const className = from <= now && now < to ? `${kind} now` : kind;
  return { className, text: trades ? text : "", title: `${weekday(from)}: ${text}` };
}

function aboutHalt({ reason, from, to }) {
  return { key: `${reason} ${from}`, title: `${haltName(reason)}: ${clockTime(from)} to ${to ? clockTime(to) : "now"}` };
}

/** Whole hours within sessions, as many as have room for their labels. */
function hourMarks(phases, place, room) {
  const found = [];
  for (const { from, to } of phases.filter((phase) => phase.trades)) {
    for (let hour = Math.ceil(from / HOUR) * HOUR; hour <= to; hour += HOUR) {
      const left = place(hour);
      if (left - (found.at(-1)?.left ?? -room) >= room && left + room <= 100) {
        found.push({ key: hour, left, text: shortTime(hour) });
      }
    }
  }
  return found;
}
