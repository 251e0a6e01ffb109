"""Invents the readings that a careful technician might get from a soil whose state is known."""

import math
from fractions import Fraction
from itertools import cycle
from random import Random

from labtests.mechanics.formulas.grading import Curve
from labtests.mechanics.formulas.sedimentation import diameter, gs_factor
from labtests.mechanics.formulas.sieving import SIEVE_SETS
from labtests.methods.grading.sieving_spreadsheet import sieve_cell

from .site import Soil

Cells = dict[str, list[str]]  # a determination's readings, by cell


TINS = [f"EX{number}" for number in range(1, 41)]
RING = {"number": "EXR1", "tare": "142.35 g", "diameter": "70.0 mm", "length": "50.0 mm"}
PYCNOMETERS = {"EXP1": 31.204, "EXP2": 30.877}  # g


class Bench:
    """Invents readings with a little scatter. Its seed is fixed, so they are the same each time."""

    def __init__(self) -> None:
        self.random = Random(17892)
        self.tares = {tin: round(self.random.uniform(17.5, 21.5), 2) for tin in TINS}
        self._tins = cycle(TINS)

    def tin(self, w: float, wet_soil: float = 60.0) -> Cells:
        """Return the weighings of the next tin, without the tare, which comes from the register."""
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
        """Return the readings of a density specimen, by the procedure that suits the soil."""
        void_ratio = w * soil.gs / (soil.saturation * self.random.gauss(1, 0.008))
        density = soil.gs * (1 + w) / (1 + void_ratio)
        across, length = (38.0, 76.0) if soil.procedure == "cylinder" else (70.0, 50.0)
        mass = density * math.pi * across**2 * length / 4000
        if soil.procedure == "cylinder":
            size = {"diameter": self._thrice(across), "length": self._thrice(length)}
            return size | {"mass": [f"{mass:.2f}"]} | self.tin(w)
        if soil.procedure == "immersed":
            masses = {"mass": mass, "coated": mass + 12.4}
            masses["submerged"] = mass + 12.4 - mass / density - 12.4 / 0.91
            lump = {cell: [f"{grams:.2f}"] for cell, grams in masses.items()}
            return lump | {"wax_density": ["0.91"]} | self.tin(w)
        return {"ring": [RING["number"]], "ring_and_soil": [f"{142.35 + mass:.2f}"]} | self.tin(w)

    def sieving(self, curve: Curve) -> Cells:
        dry, tare, passed = self.random.uniform(480, 620), 310.0, 1.0
        masses = {"tare": tare, "dry": tare + dry}
        for size in map(Fraction, SIEVE_SETS["ISO"].split()[2:]):
            share = float(curve.passing(size) or 0)
            masses[sieve_cell(size)], passed = dry * (passed - share), share
        masses |= {"washed": tare + dry * (1 - passed) + 2.1, "pan": 1.6}
        return {cell: [f"{grams:.1f}"] for cell, grams in masses.items()}

    def hydrometer(self, curve: Curve, gs: float) -> list[Cells]:
        rows: list[Cells] = []
        under_2_mm, gravity = curve.passing(Fraction(2)) or 1, Fraction(gs)
        for minutes in (1, 2, 5, 15, 30, 60, 240, 1440):
            reading = Fraction(30)
            for _ in range(4):  # the size depends on the reading, and the reading on the size
                size = diameter(reading, Fraction(minutes), gravity, Fraction(21))
                finer = (curve.passing(Fraction(size)) or curve.points[0][1]) / under_2_mm
                reading = Fraction(round(2 * (50 * finer / gs_factor(gravity) + 4)), 2)
            taken = {"time": minutes, "reading": float(reading), "temperature": 21.0, "blank": 4.0}
            rows.append({cell: [str(value)] for cell, value in taken.items()})
        rows[0] |= {"soil": ["50.00"], "meniscus": ["0.5"]}
        return rows

    def cone_trials(self, liquid_limit: float) -> list[Cells]:
        return [
            self.tin(liquid_limit * (1 + 0.014 * (mm - 20)), wet_soil=25)
            | {"penetration": [f"{mm:.1f}", f"{mm + 0.2:.1f}"]}
            for mm in (15.8, 18.4, 21.3, 24.1)
        ]

    def grading_of(self, soil: Soil) -> Curve:
        """Return the soil's grading curve, varied a little so that no two samples are alike."""
        coarser, lean = self.random.uniform(0.85, 1.15), self.random.uniform(0.85, 1.2)
        return Curve(
            (Fraction(mm * (coarser if mm > 0.1 else 1)), Fraction(share**lean))
            for mm, share in soil.grading
        )

    def _thrice(self, millimetres: float) -> list[str]:
        return [f"{self.random.gauss(millimetres, 0.08):.1f}" for _ in range(3)]
