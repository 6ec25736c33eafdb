// The tokens that this tab holds. The gateway says which role each has.

import { get, pause } from "./api.js";

const KEY = "curbside.tokens";
export const ROLES = ["firm", "desk", "signals"];

const stored = () => JSON.parse(sessionStorage.getItem(KEY) ?? "[]");
export const store = (tokens) => sessionStorage.setItem(KEY, JSON.stringify(tokens));

/** Moves tokens out of the address bar. True if there were any. */
export function takeFromAddress() {
  const fragment = new URLSearchParams(location.hash.slice(1));
  const tokens = ROLES.map((role) => fragment.get(role)).filter(Boolean);
  if (!tokens.length) return false;
  history.replaceState(null, "", location.pathname);
  store(tokens);
  return true;
}

/** The gateway's status as this token sees it, or null if the token is not one of its own. */
export async function identify(token) {
  if (!/^[!-~]+$/.test(token)) return null;
  try {
    return await get(token, "status");
  } catch (refusal) {
    if (refusal.code === "not_authenticated") return null;
    throw refusal;
  }
}

/** Checks the stored tokens, waiting for the gateway if need be, and forgets those it refuses. */
export async function signIn() {
  const given = stored();
  let answers;
  while (!(answers = await Promise.all(given.map(identify)).catch(() => null))) await pause(1000);
  const access = { tokens: {}, firm: null, status: answers.find(Boolean), refused: answers.includes(null) };
  answers.forEach((status, at) => {
    if (status) access.tokens[status.role] = given[at];
    access.firm = status?.firm ?? access.firm;
  });
  store(Object.values(access.tokens));
  return access;
}
