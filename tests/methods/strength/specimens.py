"""Enters an example of each test with a series. The readings are made up, to be checked by hand."""

import math

from labtests.methods import METHODS
from labtests.methods.framework.series import Scaling, Series
from labtests.services.bench.series import record_series

TRIMMINGS = {"tare": 20, "wet": 145, "dry": 120}  # w is 25 %
# The force in kN peaks at 3.8 mm, which is 5 % of 76 mm.
PEAKED = [(0, 0), (0.95, 0.09), (1.9, 0.15), (2.85, 0.185), (3.8, 0.2), (5.7, 0.18), (7.6, 0.16)]
PENETRATED = [(0, 0), (0.5, 0.4), (1, 0.72), (1.5, 0.97), (2, 1.17), (2.5, 1.32), (3, 1.45)]
PENETRATED += [(4, 1.65), (5, 1.8), (7.5, 2.05)]
MINUTES = (0, 0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 240, 480, 1440)
# Each stage has its stress in kPa, and the compression at its end in mm.
LOADS = [(25, 0.1), (50, 0.22), (100, 0.45), (200, 1.15), (400, 2.05), (800, 2.95), (200, 2.65)]


def record(lab, test, number, rows, **more):
    method = METHODS[test.method]
    columns = method.series(method.chosen(test.options))[: len(rows[0])]
    scalings = tuple(Scaling(c.name, c.units[0], source=n) for n, c in enumerate(columns, 1))
    text = "\n".join("\t".join(f"{each:.4f}" for each in row) for row in rows)
    series = Series(scalings, text)
    record_series(actor=lab.technician, test=test, number=number, series=series, **more)


def triaxial(lab, sample=None, **options):
    cells = {"diameter": 38, "height": 76, "mass": 168, **TRIMMINGS}
    cells |= {} if options.get("procedure") == "unconfined" else {"cell_pressure": 100}
    test = lab.test(sample or lab.sample(gs="2.70"), "triaxial", cells, **options)
    record(lab, test, 1, PEAKED)
    return test


def cbr(lab, sample=None):
    cells = {"diameter": 152, "height": 127, "mass": 4500, "surcharge": 4, **TRIMMINGS}
    test = lab.test(sample or lab.sample(gs="2.70"), "cbr", cells, procedure="BS")
    record(lab, test, 1, PENETRATED)
    record(lab, test, 2, [(mm, 1.1 * force) for mm, force in PENETRATED])
    return test


def shear_box(lab, sample=None):
    """Shear three specimens, 60 mm square, whose peaks lie on c′ 10 kPa and φ′ 30°."""
    stresses = (50, 100, 200)
    rows = [{"normal_stress": each, "height": 20, "mass": 140, **TRIMMINGS} for each in stresses]
    rows[0] |= {"length": 60, "width": 60}
    test = lab.test(sample or lab.sample(gs="2.70"), "shear_box", *rows)
    for number, normal in enumerate(stresses, 1):
        peak = 0.0036 * (10 + normal * math.tan(math.pi / 6))
        shares = (0, 0.55, 0.85, 1, 0.95, 0.88, 0.85)
        record(lab, test, number, [(n, peak * s, n * (n - 2) / 100) for n, s in enumerate(shares)])
    return test


def terzaghi(time_factor):
    terms = (math.pi * (2 * m + 1) / 2 for m in range(200))
    return 1 - sum(2 / m**2 * math.exp(-(m**2) * time_factor) for m in terms) if time_factor else 0


def oedometer(lab, sample=None):
    """Load a specimen whose stages follow Terzaghi's theory, with a cv of 2 m²/yr."""
    rows = [{"stress": stress} for stress, _ in LOADS]
    rows[0] |= {"diameter": 75, "height": 20, "mass": 170, **TRIMMINGS}
    test = lab.test(sample or lab.sample(gs="2.70"), "oedometer", *rows)
    start, cv = 0, 2e6 / (365.25 * 1440)  # in mm²/min
    for number, (_, end) in enumerate(LOADS, 1):
        path = (20 - (start + end) / 2) / 2
        curve = [(t, start + (end - start) * terzaghi(cv * t / path**2)) for t in MINUTES]
        record(lab, test, number, curve)
        start = end
    return test


EACH = (triaxial, cbr, shear_box, oedometer)
