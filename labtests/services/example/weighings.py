"""Readings that a careful technician might get from a soil whose true state is known."""

import math
from itertools import cycle
from random import Random

from .site import Soil

Cells = dict[str, list[str]]  # a determination's readings, by cell


TINS = [f"EX{number}" for number in range(1, 41)]
RING = {"number": "EXR1", "tare": "142.35 g", "diameter": "70.0 mm", "length": "50.0 mm"}
PYCNOMETERS = {"EXP1": 31.204, "EXP2": 30.877}  # g


class Bench:
    def __init__(self) -> None:
        self.random = Random(17892)
        self.tares = {tin: round(self.random.uniform(17.5, 21.5), 2) for tin in TINS}
        self._tins = cycle(TINS)

    def tin(self, w: float, wet_soil: float = 60.0) -> Cells:
        """Its tare is left to the register."""
        tin = next(self._tins)
        wet = wet_soil * self.random.uniform(0.9, 1.25)
        dry = wet / (1 + w * self.random.gauss(1, 0.008))
        tare = self.tares[tin]
        return {"tin": [tin], "wet": [f"{tare + wet:.2f}"], "dry": [f"{tare + dry:.2f}"]}

    def pycnometers(self, soil: Soil) -> list[Cells]:
        rows = []
        for number, empty in PYCNOMETERS.items():
            dry, water = self.random.uniform(10.5, 12.5), 49.93
            displaced = dry * 0.9979 / self.random.gauss(soil.gs, 0.005)
            masses = {"with_soil": dry, "with_water": water}
            masses["with_soil_and_water"] = dry + water - displaced
            weighed = {cell: [f"{empty + mass:.3f}"] for cell, mass in masses.items()}
            rows.append(weighed | {"pycnometer": [number], "temperature": ["21.5"]})
        return rows

    def specimen(self, soil: Soil, w: float) -> Cells:
        void_ratio = w * soil.gs / (soil.saturation * self.random.gauss(1, 0.008))
        density = soil.gs * (1 + w) / (1 + void_ratio)
        diameter, length = (38.0, 76.0) if soil.procedure == "cylinder" else (70.0, 50.0)
        mass = density * math.pi * diameter**2 * length / 4000
        if soil.procedure == "cylinder":
            size = {"diameter": self._thrice(diameter), "length": self._thrice(length)}
            return size | {"mass": [f"{mass:.2f}"]} | self.tin(w)
        if soil.procedure == "immersed":
            masses = {"mass": mass, "coated": mass + 12.4}
            masses["submerged"] = mass + 12.4 - mass / density - 12.4 / 0.91
            lump = {cell: [f"{grams:.2f}"] for cell, grams in masses.items()}
            return lump | {"wax_density": ["0.91"]} | self.tin(w)
        return {"ring": [RING["number"]], "ring_and_soil": [f"{142.35 + mass:.2f}"]} | self.tin(w)

    def _thrice(self, millimetres: float) -> list[str]:
        return [f"{self.random.gauss(millimetres, 0.08):.1f}" for _ in range(3)]
