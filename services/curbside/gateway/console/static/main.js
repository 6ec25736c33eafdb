// Signs in, connects the models to the gateway, and draws the views from them.

import { Account } from "./account.js";
import { Exchange } from "./exchange.js";
import { followFeed } from "./feed.js";
import { Market } from "./market.js";
import { Recent } from "./recent.js";
import { Selection } from "./selection.js";
import { signIn, takeFromAddress } from "./tokens.js";
import { auctionView } from "./views/auction.js";
import { fillsView, ordersView } from "./views/blotter.js";
import { chainView } from "./views/chain.js";
import { chartView } from "./views/chart.js";
import { depthView } from "./views/depth.js";
import { deskView } from "./views/desk.js";
import { headerView } from "./views/header.js";
import { rootsView } from "./views/roots.js";
import { showAccess } from "./views/sign-in.js";
import { stateView } from "./views/state.js";
import { tapeView } from "./views/tape.js";
import { ticketView } from "./views/ticket.js";
import { timelineView } from "./views/timeline.js";

const FRAME_MS = 200; // however fast the feed is
const VIEWS = [
  ...[headerView, stateView, timelineView, rootsView, chainView, chartView, depthView, auctionView],
  ...[tapeView, ticketView, ordersView, fillsView, deskView],
];

function connect({ tokens, firm, status }) {
  const token = tokens.desk ?? tokens.firm ?? tokens.signals; // the desk is told the most
  const [market, recent] = [new Market(), new Recent()];
  const account = tokens.firm ? new Account(tokens.firm) : null;
  const exchange = new Exchange(token, status, () => streams.forEach((stream) => stream.drop()));
  const feed = followFeed(token, market, recent, () => {
    exchange.refresh();
    account?.refresh();
  });
  const streams = account ? [feed, account.stream] : [feed];
  const selection = new Selection(exchange, market);
  return { token, tokens, firm, exchange, market, recent, account, streams, selection };
}

function show(models) {
  const renderers = VIEWS.map((view) => view(models));

  function render() {
    models.selection.settle();
    const root = models.selection.rootView;
    if (root && !document.hidden) renderers.forEach((each) => each(root, models.exchange.now));
  }

  setInterval(render, FRAME_MS);
  for (const type of ["click", "input", "change"]) addEventListener(type, () => requestAnimationFrame(render));
  render();
}

takeFromAddress();
addEventListener("hashchange", () => takeFromAddress() && location.reload());
const access = await signIn();
showAccess(access);
if (access.status) show(connect(access));
