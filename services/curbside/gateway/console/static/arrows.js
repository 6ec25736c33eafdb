// Makes a table of buttons one tab stop, within which the arrow keys move.

const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/** Returns a function to call after each render, with the button to stop at if there is none yet. */
export function withArrowKeys(body) {
  let stop = null;

  function moveStop(button) {
    if (stop) stop.tabIndex = -1;
    stop = button;
    if (stop) stop.tabIndex = 0;
  }

  body.addEventListener("focusin", (event) => moveStop(event.target));
  body.addEventListener("keydown", (event) => {
    if (!(event.key in MOVES)) return;
    event.preventDefault();
    const [down, across] = MOVES[event.key];
    const tr = event.target.closest("tr");
    const column = [...tr.querySelectorAll("button")].indexOf(event.target);
    body.rows[tr.sectionRowIndex + down]?.querySelectorAll("button")[column + across]?.focus();
  });
  return (preferred) => {
    if (!stop?.isConnected) moveStop(preferred ?? body.querySelector("button"));
  };
}
