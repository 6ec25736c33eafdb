// Sends a request and shows its answer, with the code, rule and sentence behind a refusal.

import { Refusal, send } from "../api.js";
import { element } from "../dom.js";

export function say(output, heading, text = "", className = "") {
  output.className = `outcome ${className}`;
  output.replaceChildren(element("strong", "", heading), " ", text);
}

export const cite = ({ reason, rule }) => (rule ? `${reason}, Rule ${rule}` : reason);

/** Gives the events that the request caused, or null once it has shown why it was refused. */
export async function attempt(output, token, record) {
  say(output, "", "Sending…");
  try {
    const { events } = await send(token, record);
    const rejected = events.find((event) => event.type === "rejected");
    if (!rejected) return events;
    say(output, `Rejected: ${cite(rejected)}`, rejected.text, "refused");
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    say(output, `Error: ${error.code}`, error.message, "refused");
  }
  return null;
}
