"""Classifies a soil by British, ISO and Indian practice. Limits and shares are percentages."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from labtests.mechanics.measurement.numbers import trimmed

from .classes import SoilClass
from .plasticity import NON_PLASTIC, a_line

_LEAST_PI_OF_A_CLAY, _MOST_PI_OF_A_SILTY_CLAY = 4, 7


@dataclass(frozen=True)
class PlasticityChart:
    """A PlasticityChart divides fine soils into clays and silts, and into bands of liquid limit.

    A liquid limit on a boundary belongs to the band above. A point on the A-line is a clay.
    """

    key: str  # the key under which a sample's results hold this class
    system: str
    boundaries: tuple[int, ...]  # the liquid limits that divide the bands
    bands: dict[str, str]  # each band's letter and adjective, from the lowest band up
    clay: str = "C"
    silt: str = "M"
    has_silty_clay: bool = True  # whether PI 4 to 7 is a zone of its own
    organic: str = "{symbol}O"  # the pattern of an organic soil's symbol

    def band(self, ll: Fraction) -> str:
        """Return the letter of the band that holds this liquid limit."""
        return list(self.bands)[bisect_right(self.boundaries, ll)]

    def zone(self, ll: Fraction, pi: Fraction, *, organic: bool = False) -> tuple[str, str]:
        """Return the symbol and the name of the zone in which these limits plot."""
        band, is_clay = self.band(ll), pi >= a_line(ll) and pi >= _LEAST_PI_OF_A_CLAY
        symbol, noun = (self.clay + band, "clay") if is_clay else (self.silt + band, "silt")
        if organic:
            symbol, noun = self.organic.format(symbol=symbol, band=band), f"organic {noun}"
        elif is_clay and self.has_silty_clay and pi <= _MOST_PI_OF_A_SILTY_CLAY:
            symbol, noun = f"{symbol}-{self.silt}{band}", "silty clay"
        return symbol, f"{noun} of {self.bands[band]} plasticity"

    def range_of(self, ll: Fraction) -> str:
        """Return the range of the band that holds this liquid limit, such as `35 to under 50`."""
        at = bisect_right(self.boundaries, ll)
        if at == 0:
            return f"under {self.boundaries[0]}"
        if at == len(self.boundaries):
            return f"{self.boundaries[-1]} or more"
        return f"{self.boundaries[at - 1]} to under {self.boundaries[at]}"


BRITISH = PlasticityChart(
    "bs",
    "BS 5930:1999",
    (35, 50, 70, 90),
    {"L": "low", "I": "intermediate", "H": "high", "V": "very high", "E": "extremely high"},
    has_silty_clay=False,
)
ISO = PlasticityChart(
    "iso",
    "ISO 14688-2:2017",
    (35, 50, 70),
    {"L": "low", "M": "medium", "H": "high", "V": "very high"},
    clay="Cl",
    silt="Si",
)
INDIAN = PlasticityChart(
    "is_fines",
    "IS 1498",
    (35, 50),
    {"L": "low", "I": "intermediate", "H": "high"},
    organic="O{band}",
)
CHARTS = {"BS": BRITISH, "ISO": ISO, "IS": INDIAN}  # by family of standards

# For each family of standards, the keys of the classes that it uses.
OWN_CLASSES = {"BS": ("bs",), "ISO": ("iso",), "IS": ("is", "is_fines"), "ASTM": ("uscs", "aashto")}

# For each family of standards: the sieve that the fines pass (mm), the largest particle that
# counts (mm), and the least percentage of fines in a fine soil. BS 5930 and ISO 14688 judge a soil
# by its behaviour, for which 35 % is the usual rule.
FINE_SOIL = {
    "BS": ("0.063", 63, 35),
    "ISO": ("0.063", 63, 35),
    "ASTM": ("0.075", 75, 50),
    "IS": ("0.075", 75, 50),
}


def plasticity_class(
    chart: PlasticityChart, ll: Fraction | None, pi: Fraction | None, *, organic: bool = False
) -> SoilClass:
    """Return the class of the soil under 0.425 mm on the chart. No `pi` means non-plastic."""
    system = f"Plasticity ({chart.system})"
    if ll is None or pi is None:
        return SoilClass(system, ((NON_PLASTIC, "non-plastic"),), "The soil is non-plastic.")
    band, side = chart.bands[chart.band(ll)], "on or above" if pi >= a_line(ll) else "below"
    reasons = [
        f"LL {trimmed(ll)} is in the {band} band ({chart.range_of(ll)}).",
        f"The soil plots {side} the A-line.",
    ]
    if a_line(ll) <= pi < _LEAST_PI_OF_A_CLAY:
        reasons.append(f"A soil with a PI under {_LEAST_PI_OF_A_CLAY} counts as a silt.")
    return SoilClass.among(system, [chart.zone(ll, pi, organic=organic)], reasons, [])


INDIAN_SYSTEM = "Group symbol (IS 1498)"
_LEAST_CU = {"G": 4, "S": 6}
_INDIAN_WORDS = {"G": "gravel", "S": "sand", "C": "clay", "M": "silt", "O": "organic soil"}
_INDIAN_KINDS = {"W": "well-graded", "P": "poorly graded", "M": "silty", "C": "clayey"}


def indian_group(unified: SoilClass, ll: Fraction | None, cu: Fraction | None) -> SoilClass:
    """Return the IS 1498 group that corresponds to a USCS class.

    IS 1498 differs in two ways. It has a third band of plasticity, and a well-graded soil needs a
    Cu above the limit, not merely equal to it.
    """
    found, reason = [], unified.reason
    for symbol, _ in unified.candidates:
        if symbol[1] == "W" and cu == _LEAST_CU[symbol[0]]:
            symbol = symbol.replace("W", "P")
            reason += f" Under IS 1498, a well-graded soil needs a Cu above {trimmed(cu)}."
        found += [(each, _indian_name(each)) for each in _indian_symbols(symbol, ll)]
    candidates = tuple(dict.fromkeys(found))
    return SoilClass(
        INDIAN_SYSTEM, candidates, reason, "" if len(candidates) == 1 else unified.needs
    )


def _indian_symbols(symbol: str, ll: Fraction | None) -> Iterator[str]:
    """Yield each IS 1498 symbol that a USCS symbol could stand for."""
    if symbol == "PT":
        yield "Pt"
    elif symbol not in ("CL", "ML", "OL"):
        yield symbol
    elif ll is not None:
        yield symbol[0] + INDIAN.band(ll)
    else:  # a non-plastic silt has no liquid limit, so it stays in the lowest band
        yield from [symbol] if symbol == "ML" else [symbol, f"{symbol[0]}I"]


def _indian_name(symbol: str) -> str:
    if symbol == "Pt":
        return "peat"
    first, _, second = symbol.partition("-")
    noun = _INDIAN_WORDS[first[0]]
    if first[0] not in _LEAST_CU:
        return f"{'silty ' if second else ''}{noun} of {INDIAN.bands[first[1]]} plasticity"
    name = f"{_INDIAN_KINDS[first[1]]} {noun}"
    return f"{name} with {_INDIAN_WORDS[second[1]]}" if second else name
