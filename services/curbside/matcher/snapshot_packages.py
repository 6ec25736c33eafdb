"""Saves and rebuilds a unit's strategies, FLEX series and auctions."""

from curbside.matcher.book.package import Auction, Package, PackageOrder, StrategyLeg
from curbside.matcher.saved import SavedAuction, SavedPackage, SavedPackageOrder
from curbside.matcher.unit import Unit


def save_package(package: Package) -> SavedPackage:
    legs = [(leg.series.symbol, leg.ratio) for leg in package.legs]
    orders = [
        SavedPackageOrder(
            order.number, order.firm.name, order.id or "", order.buy, order.qty,
            None if order.market else order.limit, order.capacity, order.tif, order.sessions,
            order.terms, order.leaves, order.filled, order.priority, order.scale, order.booked,
        )
        for order in package.orders.values()
    ]  # fmt: skip
    return SavedPackage(
        package.root.name, package.symbol, package.expiry, legs, package.open, package.top, orders
    )


def load_package(unit: Unit, saved: SavedPackage) -> None:
    legs = [StrategyLeg(unit.series[symbol], ratio) for symbol, ratio in saved.legs]
    package = Package(unit.roots[saved.root], saved.symbol, saved.expiry, legs)
    package.open, package.top = saved.open, saved.top
    unit.track(package)
    for each in saved.orders:
        order = PackageOrder(
            each.number, unit.firm(each.firm), each.id, package, each.buy, each.qty, each.limit,
            each.capacity, each.tif, each.sessions, each.terms,
        )  # fmt: skip
        order.leaves, order.filled = each.leaves, each.filled
        order.priority, order.scale = each.priority, each.scale
        package.enrol(order)
        unit.expire_at(order.terms.expire_at, order)
        if each.booked:
            package.book(order)


def save_auction(auction: Auction) -> SavedAuction:
    responses = [response.number for response in auction.responses if response.leaves]
    return SavedAuction(
        auction.id, auction.order.symbol, auction.order.number, responses, auction.ends,
        auction.flex, auction.requested, auction.synthetic_at_start,
    )  # fmt: skip


def load_auction(unit: Unit, saved: SavedAuction) -> None:
    package = unit.packages[saved.symbol]
    auction = Auction(saved.id, package.orders[saved.order], saved.ends, saved.flex)
    auction.requested, auction.synthetic_at_start = saved.requested, saved.synthetic_at_start
    auction.responses = [package.orders[number] for number in saved.responses]
    for order in (auction.order, *auction.responses):
        order.auction = auction
    unit.auctions[auction.id] = auction
    package.auctions.append(auction)
