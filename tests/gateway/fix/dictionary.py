"""QuickFIX's own FIX 4.2 dictionary, with Cboe's multileg orders and trade corrections added."""

from xml.etree import ElementTree
from xml.etree.ElementTree import SubElement

LEG = {
    654: ("LegRefID", "STRING"),
    600: ("LegSymbol", "STRING"),
    608: ("LegCFICode", "STRING"),
    611: ("LegMaturityDate", "LOCALMKTDATE"),
    612: ("LegStrikePrice", "PRICE"),
    623: ("LegRatioQty", "FLOAT"),
    624: ("LegSide", "CHAR"),
    564: ("LegPositionEffect", "CHAR"),
}
FIELDS = LEG | {555: ("NoLegs", "INT"), 527: ("SecondaryExecID", "STRING")}
SERIES = "SecurityType MaturityMonthYear MaturityDay PutOrCall StrikePrice"
CORRECTION = "ExecTransType ExecID ExecRefID OrderID ClOrdID Symbol Side LastPx LastShares OrigTime"


def write_with_multileg(stock, path):
    tree = ElementTree.parse(stock)
    fields, messages = tree.find("fields"), tree.find("messages")
    for number, (name, kind) in FIELDS.items():
        SubElement(fields, "field", number=str(number), name=name, type=kind)
    for number, value in ((35, "AB"), (35, "UCC"), (167, "MLEG")):
        SubElement(fields.find(f"field[@number='{number}']"), "value", enum=value)

    add(messages.find("message[@msgtype='8']"), "SecondaryExecID LegRefID")
    order = SubElement(messages, "message", name="NewOrderMultileg", msgtype="AB", msgcat="app")
    add(order, "ClOrdID OrderQty OrdType", required="Y")
    add(order, "Symbol SecurityType Side Price TimeInForce Account TransactTime")
    legs = SubElement(order, "group", name="NoLegs", required="N")
    add(legs, " ".join(name for name, _ in LEG.values()))
    fix = SubElement(messages, "message", name="TradeCancelCorrect", msgtype="UCC", msgcat="app")
    add(fix, f"{CORRECTION} TransactTime", required="Y")
    add(fix, f"{SERIES} Text")
    tree.write(path)
    return path


def add(parent, names, required="N"):
    for name in names.split():
        SubElement(parent, "field", name=name, required=required)
