"""The real systems on which `pooled` is judged, fixed before any of them was run.

None of their series was used to tune it. Every system is forecast with the default options and an
unknown rank, from an expanding window, at up to `ORIGINS` evenly spaced origins in its second half.
"""

from typing import NamedTuple

ORIGINS = 40
HORIZONS = (1, 4, 8)


class RealSystem(NamedTuple):
    file: str
    logged: tuple[str, ...] = ()  # taken as 100·log
    as_given: tuple[str, ...] = ()
    start: str | None = None
    end: str | None = None


SYSTEMS = {
    "US output, consumption, investment": RealSystem(
        "macrodata.csv", ("realgdp", "realcons", "realinv")
    ),
    "US output, unemployment": RealSystem("macrodata.csv", ("realgdp",), ("unemp",)),
    "US money, prices, output, bill rate": RealSystem(
        "macrodata.csv", ("m1", "cpi", "realgdp"), ("tbilrate",)
    ),
    "Canadian labour market": RealSystem("canada.csv", (), ("e", "prod", "rw", "U")),
    "Danish money demand": RealSystem("denmark.csv", (), ("LRM", "LRY", "IBO", "IDE")),
    "UK prices, exchange rate, interest": RealSystem(
        "ukpppuip.csv", (), ("p1", "p2", "e12", "i1", "i2")
    ),
    "US and Italian prices, lira": RealSystem("hamilton.csv", ("PZUNEW", "EXRITL", "PC6IT")),
    "US yields: 3 months, 2 and 10 years": RealSystem(
        "us_yields.csv", (), ("R_3M", "R_2Y", "R_10Y")
    ),
    "US annual output, employment, real wage": RealSystem(
        "npext.csv", (), ("realgnp", "employmt", "realwag"), "1909"
    ),
    "US monthly production, payrolls, unemployment": RealSystem(
        "fred_md.csv", ("INDPRO", "PAYEMS"), ("UNRATE",), "1985-01", "2019-12"
    ),
    "US monthly consumer, producer and oil prices": RealSystem(
        "fred_md.csv", ("CPIAUCSL", "WPSFD49207", "OILPRICEx"), (), "1985-01", "2019-12"
    ),
    "US monthly income, consumption": RealSystem(
        "fred_md.csv", ("RPI", "DPCERA3M086SBEA"), (), "1985-01", "2019-12"
    ),
}
