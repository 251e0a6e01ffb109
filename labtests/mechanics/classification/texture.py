"""Classifies a soil on the USDA texture triangle, from percentages of the soil under 2 mm."""

from labtests.mechanics.measurement.numbers import Number, percentages

# Each region's corners as (sand, clay), for drawing. The rules below decide the boundaries.
REGIONS = {
    "sand": ((100, 0), (85, 0), (90, 10)),
    "loamy sand": ((85, 0), (70, 0), (85, 15), (90, 10)),
    "sandy loam": ((70, 0), (50, 0), (43, 7), (52, 7), (52, 20), (80, 20), (85, 15)),
    "loam": ((43, 7), (23, 27), (45, 27), (52, 20), (52, 7)),
    "silt loam": ((50, 0), (20, 0), (8, 12), (0, 12), (0, 27), (23, 27)),
    "silt": ((20, 0), (0, 0), (0, 12), (8, 12)),
    "sandy clay loam": ((80, 20), (52, 20), (45, 27), (45, 35), (65, 35)),
    "clay loam": ((45, 27), (20, 27), (20, 40), (45, 40)),
    "silty clay loam": ((20, 27), (0, 27), (0, 40), (20, 40)),
    "sandy clay": ((65, 35), (45, 35), (45, 55)),
    "silty clay": ((20, 40), (0, 40), (0, 60)),
    "clay": ((45, 40), (20, 40), (0, 60), (0, 100), (45, 55)),
}


def usda_texture(*, sand: Number, silt: Number, clay: Number) -> str:
    """Return the name of the texture class, in lower case.

    Raises `ValueError` unless the three percentages add up to 100, within their rounding.
    """
    given = percentages(sand=sand, silt=silt, clay=clay)
    sa, si, c = (100 * each / sum(given) for each in given)
    rules = {
        "sand": 2 * si + 3 * c < 30,
        "loamy sand": 2 * si + 3 * c >= 30 > si + 2 * c,
        "sandy loam": si + 2 * c >= 30 and ((7 <= c < 20 and sa > 52) or (c < 7 and si < 50)),
        "loam": 7 <= c < 27 and 28 <= si < 50 and sa <= 52,
        "silt loam": (si >= 50 and 12 <= c < 27) or (50 <= si < 80 and c < 12),
        "silt": si >= 80 and c < 12,
        "sandy clay loam": 20 <= c < 35 and si < 28 and sa > 45,
        "clay loam": 27 <= c < 40 and 20 < sa <= 45,
        "silty clay loam": 27 <= c < 40 and sa <= 20,
        "sandy clay": c >= 35 and sa > 45,
        "silty clay": c >= 40 and si >= 40,
        "clay": c >= 40 and sa <= 45 and si < 40,
    }
    (name,) = (name for name, holds in rules.items() if holds)
    return name
