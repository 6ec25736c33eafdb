// The chosen series' bid, ask and trades through the present session.

import { find } from "../dom.js";
import { presentHours } from "../exchange.js";
import { clockTime, HOUR, MINUTE, SECOND, shortTime } from "../format.js";

const TIME_STEPS = [15 * SECOND, 30 * SECOND, ...[1, 2, 5, 15, 30].map((n) => n * MINUTE), ...[1, 2, 4, 12, 24].map((n) => n * HOUR)];
const PRICE_STEPS = [0.01, 0.1, 1, 10, 100, 1e3, 1e4, 1e5].flatMap((n) => [n, 2 * n, 5 * n]);

export function chartView({ recent, selection }) {
  const canvas = find("#chart");
  const pen = canvas.getContext("2d");
  const style = getComputedStyle(canvas);
  const colour = (name) => style.getPropertyValue(`--${name}`);
  let size = { width: 0, height: 0 };
  new ResizeObserver(([entry]) => (size = entry.contentRect)).observe(canvas);

  return (root, now) => {
    clear(pen, size);
    const hours = presentHours(root, now);
    const trading = hours && hours.opens <= now;
    const { quotes, trades } = since(recent.pricesOf(selection.symbol), trading ? hours.opens : -Infinity);
    const frame = frameOf(quotes, trades, root.state === "closed" ? null : now, size, parseFloat(style.fontSize));
    if (!frame) return;
    pen.font = `${0.85 * frame.em}px ${style.fontFamily}`;
    drawGrid(pen, frame, colour);
    for (const halt of recent.haltsOf(root.root)) drawHalt(pen, frame, halt, colour("halt"));
    drawSteps(pen, frame, quotes, "bid", colour("buy"));
    drawSteps(pen, frame, quotes, "ask", colour("sell"));
    drawTrades(pen, frame, trades, colour("text"));
  };
}

function clear(pen, { width, height }) {
  const pixels = [width, height].map((length) => Math.round(length * devicePixelRatio));
  const { canvas } = pen;
  if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) [canvas.width, canvas.height] = pixels;
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
}

/** A quote from before `from` still stands then, unless a later one replaces it at once. */
function since({ quotes, trades }, from) {
  const standing = quotes.findLast((quote) => quote.at <= from);
  const later = quotes.filter((quote) => quote.at > from);
  return {
    quotes: standing ? [{ ...standing, at: from }, ...later] : later,
    trades: trades.filter((trade) => trade.at >= from),
  };
}

function frameOf(quotes, trades, now, { width, height }, em) {
  const prices = [...quotes.flatMap(({ bid, ask }) => [bid, ask]), ...trades.map(({ price }) => price)].filter(Boolean);
  if (!prices.length) return null;
  const times = [...quotes, ...trades].map((point) => point.at);
  const [from, until] = [Math.min(...times), Math.max(...times, now ?? 0)];
  const to = Math.max(until, from + MINUTE);
  const margin = Math.max((Math.max(...prices) - Math.min(...prices)) * 0.12, 0.03);
  const [low, high] = [Math.max(Math.min(...prices) - margin, 0), Math.max(...prices) + margin];
  const [left, right, top, bottom] = [0.5 * em, width - 4 * em, 0.7 * em, height - 1.6 * em];
  const x = (time) => left + ((right - left) * (time - from)) / (to - from);
  const y = (price) => bottom - ((bottom - top) * (price - low)) / (high - low);
  return { from, to, until, low, high, left, right, top, bottom, em, x, y };
}

function multiples(low, high, steps, most) {
  const step = steps.find((each) => (high - low) / each <= most);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, n) => (first + n) * step);
}

function drawGrid(pen, { from, to, low, high, left, right, top, bottom, em, x, y }, colour) {
  function rule(box, label, textAlign, ...at) {
    pen.fillStyle = colour("line");
    pen.fillRect(...box.map(Math.round));
    Object.assign(pen, { fillStyle: colour("dim"), textAlign, textBaseline: "middle" });
    pen.fillText(label, ...at);
  }

  for (const price of multiples(low, high, PRICE_STEPS, (bottom - top) / (2 * em))) {
    rule([left, y(price), right - left, 1], price.toFixed(2), "left", right + em / 2, y(price));
  }
  const label = to - from > 10 * MINUTE ? shortTime : clockTime;
  for (const time of multiples(from, to, TIME_STEPS, (right - left) / (5 * em))) {
    if (x(time) > 2 * em) rule([x(time), top, 1, bottom - top], label(time), "center", x(time), bottom + 0.8 * em);
  }
}

function drawHalt(pen, { from, until, top, bottom, x }, halt, fillStyle) {
  const [starts, ends] = [Math.max(halt.from, from), Math.min(halt.to ?? until, until)];
  if (starts >= ends) return;
  Object.assign(pen, { fillStyle, globalAlpha: 0.14 });
  pen.fillRect(x(starts), top, x(ends) - x(starts), bottom - top);
  pen.globalAlpha = 1;
}

/** A price of 0 is an empty side, which leaves a gap. */
function drawSteps(pen, { until, x, y }, quotes, side, strokeStyle) {
  Object.assign(pen, { strokeStyle, lineWidth: 1.25 });
  pen.beginPath();
  quotes.forEach((quote, at) => {
    if (!quote[side]) return;
    if (quotes[at - 1]?.[side]) pen.lineTo(x(quote.at), y(quote[side]));
    else pen.moveTo(x(quote.at), y(quote[side]));
    pen.lineTo(x(quotes[at + 1]?.at ?? until), y(quote[side]));
  });
  pen.stroke();
}

function drawTrades(pen, { em, x, y }, trades, fillStyle) {
  pen.fillStyle = fillStyle;
  for (const { at, price } of trades) {
    pen.beginPath();
    pen.arc(x(at), y(price), em / 6, 0, 2 * Math.PI);
    pen.fill();
  }
}
