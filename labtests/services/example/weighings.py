"""Readings that a careful technician might get from a soil whose true state is known."""

import math
from dataclasses import dataclass
from random import Random

from .site import Soil

Cells = dict[str, list[str]]  # a determination's readings, by cell


@dataclass
class Bench:
    random: Random
    tins_used: int = 0

    def tin(self, w: float, wet_soil: float = 60.0) -> Cells:
        self.tins_used += 1
        tare = self.random.uniform(17.5, 21.5)
        wet = wet_soil * self.random.uniform(0.9, 1.25)
        dry = wet / (1 + w * self.random.gauss(1, 0.008))
        masses = {"tare": tare, "wet": tare + wet, "dry": tare + dry}
        return {"tin": [f"EX{self.tins_used}"]} | {c: [f"{m:.2f}"] for c, m in masses.items()}

    def specimen(self, soil: Soil, w: float) -> Cells:
        void_ratio = w * soil.gs / (soil.saturation * self.random.gauss(1, 0.008))
        density = soil.gs * (1 + w) / (1 + void_ratio)
        diameter, length = (38.0, 76.0) if soil.procedure == "cylinder" else (70.0, 50.0)
        mass = density * math.pi * diameter**2 * length / 4000
        if soil.procedure == "cylinder":
            size = {"diameter": self._thrice(diameter), "length": self._thrice(length)}
            return size | {"mass": [f"{mass:.2f}"]} | self.tin(w)
        ring = {"diameter": ["70.0"], "length": ["50.0"], "ring_mass": ["142.35"]}
        return ring | {"ring_and_soil": [f"{142.35 + mass:.2f}"]} | self.tin(w)

    def _thrice(self, millimetres: float) -> list[str]:
        return [f"{self.random.gauss(millimetres, 0.08):.1f}" for _ in range(3)]
