"""Lists the compactive efforts and the moulds of each family of standards."""

import re
from dataclasses import dataclass
from typing import NamedTuple


class Mould(NamedTuple):
    title: str
    volume: int  # cm³, nominal
    code: str  # in AGS4


_BRITISH = Mould("1 L mould", 1000, "1 LITRE"), Mould("CBR mould", 2305, "CBR")
_INDIAN = Mould("1000 cm³ mould", 1000, "1 LITRE"), Mould("2250 cm³ mould", 2250, "2250 CM3")
_AMERICAN = Mould("4 in mould", 943, "4 INCH"), Mould("6 in mould", 2124, "6 INCH")


@dataclass(frozen=True)
class Effort:
    """An Effort is one standard's way of compacting soil: its rammer, layers, blows and moulds."""

    family: str
    reference: str
    rammer: str
    code: str  # in AGS4
    layers: int
    moulds: tuple[Mould, Mould]  # the small and the large
    drop: int = 0  # mm
    blows: tuple[int, int] = (25, 56)  # for each layer, in the small and in the large mould

    @property
    def title(self) -> str:
        return f"{self.family}, {self.rammer}"

    @property
    def is_vibrated(self) -> bool:
        return not self.drop

    @property
    def is_british(self) -> bool:
        return self.moulds is _BRITISH

    def mould(self, size: str) -> Mould:
        """Return the "small" or the "large" mould. A vibrating hammer always takes the large."""
        return self.moulds[size == "large" or self.is_vibrated]

    def described(self, size: str) -> str:
        """Return the effort and its mould in words, for a certificate."""
        mould = self.mould(size).title
        if self.is_vibrated:
            return f"Vibrating hammer, {self.layers} layers of 60 s, {mould}"
        blows = self.blows[size == "large"]
        return (
            f"{self.rammer} falling {self.drop} mm, {self.layers} layers of {blows} blows, {mould}"
        )


_BS = "BS 1377-4:1990"
EFFORTS = {
    "bs_light": Effort("BS", _BS, "2.5 kg rammer", "2.5KG", 3, _BRITISH, 300, (27, 62)),
    "bs_heavy": Effort("BS", _BS, "4.5 kg rammer", "4.5KG", 5, _BRITISH, 450, (27, 62)),
    "bs_vibrating": Effort("BS", _BS, "vibrating hammer", "VIBRO", 3, _BRITISH),
    "is_light": Effort("IS", "IS 2720-7", "2.6 kg rammer", "2.6KG", 3, _INDIAN, 310),
    "is_heavy": Effort("IS", "IS 2720-8", "4.9 kg rammer", "4.9KG", 5, _INDIAN, 450),
    "d698": Effort("ASTM D698", "ASTM D698", "2.5 kg rammer", "2.5KG", 3, _AMERICAN, 305),
    "d1557": Effort("ASTM D1557", "ASTM D1557", "4.54 kg rammer", "4.5KG", 5, _AMERICAN, 457),
    "t99": Effort("AASHTO T 99", "AASHTO T 99", "2.5 kg rammer", "2.5KG", 3, _AMERICAN, 305),
    "t180": Effort("AASHTO T 180", "AASHTO T 180", "4.54 kg rammer", "4.5KG", 5, _AMERICAN, 457),
}
# The light and the heavy effort of each family of standards. ISO has no compaction test of its own.
USUAL_EFFORTS = {
    "ISO": ("bs_light", "bs_heavy"),
    "BS": ("bs_light", "bs_heavy"),
    "IS": ("is_light", "is_heavy"),
    "ASTM": ("d698", "d1557"),
}


def effort_named(name: str, family: str) -> str:
    """Return the key of the effort that a name in lower case means, or "" if it means none."""
    light, heavy = USUAL_EFFORTS[family]
    if cited := re.search(r"698|1557|\bt ?(99|180)", name):
        return ("" if cited[1] else "d") + cited[0].replace(" ", "")
    if "vibr" in name:
        return "bs_vibrating"
    if re.search(r"4[.,][59]|heavy|modified", name):
        return heavy
    return light if re.search(r"2[.,][56]|light|standard", name) else ""
