// Asks for tokens, and enables only the controls that they allow.

import { find, setText } from "../dom.js";
import { identify, ROLES, store } from "../tokens.js";

export function showAccess({ tokens, firm, status, refused }) {
  const dialog = find("#sign-in");
  const held = ROLES.filter((role) => tokens[role]).map((role) => (role === "firm" ? firm : role));
  for (const fieldset of document.querySelectorAll("[data-role]")) fieldset.disabled = !tokens[fieldset.dataset.role];
  if (status) setText(find("#open-sign-in"), `Signed in: ${held.join(", ")}`);
  if (refused) complain("The gateway no longer takes a token that this tab had. A demo prints a new address on each run.");

  find("#open-sign-in").onclick = () => dialog.showModal();
  find("#close-sign-in").onclick = () => dialog.close();
  find("#sign-out").hidden = !status;
  find("#sign-out").onclick = () => restartWith({});
  find("form", dialog).onsubmit = (event) => {
    event.preventDefault();
    add(new FormData(event.target), { ...tokens }).catch(() => complain("The gateway did not answer; try again."));
  };
  if (refused || !status) dialog.showModal();
}

const complain = (text) => setText(find("#sign-in-problem"), text);

async function add(form, tokens) {
  const given = ROLES.map((role) => [role, form.get(role).trim()]).filter(([, token]) => token);
  if (!given.length) return complain("Give at least one token.");
  for (const [role, token] of given) {
    const status = await identify(token);
    if (!status) return complain(`The gateway does not know that ${role} token; copy it again.`);
    tokens[status.role] = token;
  }
  restartWith(tokens);
}

function restartWith(tokens) {
  store(Object.values(tokens));
  location.reload();
}
