-- Times are UTC nanoseconds, which timestamptz cannot hold. This gives one to the microsecond.
CREATE FUNCTION curbside.moment(ns bigint) RETURNS timestamptz
    LANGUAGE sql STABLE STRICT PARALLEL SAFE
    AS $$ SELECT to_timestamp(ns / 1000000000) + ns % 1000000000 / 1000 * interval '1 us' $$;

-- One row, which every transaction that writes history locks first.
CREATE TABLE curbside.writer (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    epoch    bigint NOT NULL,  -- of the newest instance of the service
    commits  bigint NOT NULL
);
INSERT INTO curbside.writer (epoch, commits) VALUES (0, 0);

CREATE TABLE curbside.positions (
    unit        integer PRIMARY KEY,
    seq         bigint NOT NULL,  -- of the last event taken in
    checksum    bigint NOT NULL,  -- of all the events up to it
    log_offset  bigint NOT NULL,  -- of its frame
    appended_ns bigint NOT NULL
);

CREATE TABLE curbside.orders (
    order_id      bigint PRIMARY KEY,
    firm          text NOT NULL,
    id            text NOT NULL,
    symbol        text NOT NULL,
    root          text NOT NULL,
    side          text NOT NULL,
    qty           bigint NOT NULL,
    price         numeric,
    tif           text NOT NULL,
    sessions      text NOT NULL,
    capacity      text NOT NULL,
    trade_date    date NOT NULL,
    accepted_ns   bigint NOT NULL,
    updated_ns    bigint NOT NULL,
    filled        bigint NOT NULL,
    leaves        bigint NOT NULL,
    cancel_reason text,
    state         text NOT NULL GENERATED ALWAYS AS (
        CASE WHEN leaves > 0 THEN 'live' WHEN cancel_reason IS NULL THEN 'filled' ELSE 'cancelled' END
    ) STORED
) WITH (fillfactor = 80);  -- no column that changes is indexed, so an update can stay in its page
CREATE INDEX orders_by_firm ON curbside.orders (firm, trade_date, accepted_ns, order_id);

CREATE TABLE curbside.trades (
    trade_id      bigint PRIMARY KEY,
    ts_ns         bigint NOT NULL,
    trade_date    date NOT NULL,
    session       text NOT NULL,
    symbol        text NOT NULL,
    root          text NOT NULL,
    price         numeric NOT NULL,
    qty           bigint NOT NULL,
    condition     text NOT NULL,
    kind          text NOT NULL,
    aggressor     text,
    buy_firm      text NOT NULL,
    buy_id        text,
    buy_order_id  bigint NOT NULL,
    sell_firm     text NOT NULL,
    sell_id       text,
    sell_order_id bigint NOT NULL
);
CREATE INDEX trades_by_time ON curbside.trades (trade_date, ts_ns, trade_id);
CREATE INDEX trades_by_series ON curbside.trades (symbol, trade_date, ts_ns, trade_id);
CREATE INDEX trades_by_buyer ON curbside.trades (buy_firm, trade_date, ts_ns, trade_id);
CREATE INDEX trades_by_seller ON curbside.trades (sell_firm, trade_date, ts_ns, trade_id);

-- A trade is never edited. It may be corrected more than once, and the highest seq is in force.
CREATE TABLE curbside.corrections (
    trade_id   bigint NOT NULL,
    seq        bigint NOT NULL,
    ts_ns      bigint NOT NULL,
    new_symbol text NOT NULL,
    old_price  numeric NOT NULL,
    new_price  numeric,  -- null for a bust
    reason     text NOT NULL,
    rule       text NOT NULL,
    decided_by text,
    PRIMARY KEY (trade_id, seq)
);

-- Each trade as it now stands. A busted one keeps the last price that it had.
CREATE VIEW curbside.corrected_trades AS
    SELECT trade.trade_id, trade.ts_ns, trade_date, session, symbol, root,
           coalesce(new_price, old_price, price) AS price, qty, condition, kind, aggressor,
           buy_firm, buy_id, buy_order_id, sell_firm, sell_id, sell_order_id,
           CASE WHEN seq IS NULL THEN 'stands'
                WHEN new_price IS NULL THEN 'busted' ELSE 'adjusted' END AS status,
           price AS traded_price, nullif(new_symbol, symbol) AS new_symbol,
           reason AS correction, latest.ts_ns AS corrected_ns
    FROM curbside.trades AS trade LEFT JOIN LATERAL (
        SELECT * FROM curbside.corrections
        WHERE corrections.trade_id = trade.trade_id ORDER BY seq DESC LIMIT 1
    ) AS latest ON true;

-- Each side of each trade as it now stands, without its counterparty.
CREATE VIEW curbside.fills AS
    SELECT trade_id, ts_ns, trade_date, session, symbol, root, price, qty, condition, kind,
           status, traded_price, new_symbol, correction, corrected_ns, aggressor,
           'buy' AS side, buy_firm AS firm, buy_id AS id, buy_order_id AS order_id
    FROM curbside.corrected_trades
    UNION ALL
    SELECT trade_id, ts_ns, trade_date, session, symbol, root, price, qty, condition, kind,
           status, traded_price, new_symbol, correction, corrected_ns, aggressor,
           'sell', sell_firm, sell_id, sell_order_id
    FROM curbside.corrected_trades;

CREATE TABLE curbside.traded_series (
    trade_date date NOT NULL,
    symbol     text COLLATE "C" NOT NULL,
    root       text NOT NULL,
    PRIMARY KEY (trade_date, symbol)
);

-- Driven by traded_series, so that a page of summaries reads only the trades of that page.
-- Curb (v) and compression (u) trades count in volume alone.
CREATE VIEW curbside.summaries AS
    SELECT series.trade_date, series.symbol, series.root, day.*
    FROM curbside.traded_series AS series, LATERAL (
        SELECT (array_agg(price ORDER BY trade_id) FILTER (WHERE in_range))[1] AS open,
               max(price) FILTER (WHERE in_range) AS high,
               min(price) FILTER (WHERE in_range) AS low,
               (array_agg(price ORDER BY trade_id DESC) FILTER (WHERE in_range))[1] AS close,
               coalesce(sum(qty), 0)::bigint AS volume
        FROM curbside.corrected_trades AS trades,
             LATERAL (SELECT condition NOT IN ('u', 'v') AS in_range) AS sale
        WHERE trades.symbol = series.symbol COLLATE "default"
          AND trades.trade_date = series.trade_date AND status <> 'busted'
    ) AS day;

-- A halt or a session is known by its root and the seq of the event that began it.
CREATE TABLE curbside.halts (
    root            text NOT NULL,
    seq             bigint NOT NULL,
    trade_date      date NOT NULL,
    reason          text NOT NULL,
    text            text NOT NULL,
    declared_ns     bigint NOT NULL,
    earliest_end_ns bigint,
    lifted_ns       bigint,
    PRIMARY KEY (root, seq)
);
CREATE INDEX halts_by_time ON curbside.halts (trade_date, declared_ns, root, seq);

CREATE TABLE curbside.sessions (
    root       text NOT NULL,
    seq        bigint NOT NULL,
    trade_date date NOT NULL,
    session    text NOT NULL,
    began_ns   bigint NOT NULL,
    opened_ns  bigint,
    ended_ns   bigint,
    PRIMARY KEY (root, seq)
);
CREATE INDEX sessions_by_time ON curbside.sessions (trade_date, began_ns, root, seq);

-- The latest status of each root.
CREATE TABLE curbside.roots (
    root       text PRIMARY KEY,
    trade_date date NOT NULL,
    session    text,
    state      text NOT NULL,
    since_ns   bigint NOT NULL
);
