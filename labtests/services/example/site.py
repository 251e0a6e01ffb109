"""Describes the made-up ground: a river valley with fill over soft clay, peat, sand and till."""

from dataclasses import dataclass

Range = tuple[float, float]


@dataclass(frozen=True)
class Soil:
    """Holds the true properties of a made-up soil, from which its readings are invented."""

    unit: str
    description: str
    gs: float
    w: Range  # at the top and the base of the layer
    saturation: float
    sample_type: str
    procedure: str | None  # how its density is measured
    organic: str = ""
    grading: tuple[tuple[float, float], ...] = ()  # (mm, share passing), finest first
    limits: Range | None = None  # liquid and plastic


FILL = Soil(
    "Fill",
    "Brown silty gravelly SAND with brick fragments",
    2.66,
    (0.14, 0.19),
    0.62,
    "B",
    "ring",
    grading=((0.002, 0.04), (0.063, 0.17), (0.6, 0.48), (2, 0.68), (20, 0.96), (30, 1)),
)
CLAY = Soil(
    "Soft clay",
    "Soft grey silty CLAY",
    2.71,
    (0.52, 0.43),
    0.985,
    "U",
    "cylinder",
    grading=((0.001, 0.34), (0.006, 0.58), (0.063, 0.93), (0.3, 0.99), (0.6, 1)),
    limits=(0.61, 0.26),
)
PEAT = Soil("Peat", "Spongy dark brown fibrous PEAT", 1.55, (4.4, 3.6), 0.97, "U", "ring", "peat")
SAND = Soil(
    "Sand",
    "Medium dense grey fine to medium SAND",
    2.65,
    (0.25, 0.22),
    0.98,
    "D",
    None,
    grading=((0.063, 0.03), (0.15, 0.14), (0.3, 0.62), (0.63, 0.93), (2, 0.99), (3, 1)),
)
TILL = Soil(
    "Till",
    "Stiff brown sandy CLAY with a little gravel",
    2.70,
    (0.15, 0.12),
    0.95,
    "B",
    "immersed",
    grading=((0.001, 0.16), (0.02, 0.41), (0.063, 0.55), (0.6, 0.8), (6.3, 0.94), (18, 1)),
    limits=(0.33, 0.15),
)


@dataclass(frozen=True)
class Hole:
    """Describes a made-up borehole or trial pit."""

    name: str
    kind: str
    layers: tuple[tuple[Soil, float], ...]  # each with the depth of its base, in m
    sample_depths: tuple[float, ...]
    place: tuple[float, float, float, float]  # easting, northing, ground level and water depth


HOLES = (
    Hole(
        "BH1",
        "borehole",
        ((FILL, 1.4), (CLAY, 5.2), (PEAT, 6.6), (SAND, 9.5), (TILL, 14.0)),
        (0.5, 1.5, 2.5, 3.5, 4.5, 5.8, 7.0, 8.5, 10.0, 11.5, 13.0),
        (1020, 2010, 12.40, 1.4),
    ),
    Hole(
        "BH2",
        "borehole",
        ((FILL, 1.8), (CLAY, 6.0), (PEAT, 8.1), (SAND, 10.4), (TILL, 15.0)),
        (1.0, 2.0, 3.5, 5.0, 6.3, 7.4, 9.0, 11.0, 12.5, 14.0),
        (1075, 2034, 12.10, 1.2),
    ),
    Hole(
        "BH3",
        "borehole",
        ((FILL, 0.9), (CLAY, 4.1), (SAND, 7.8), (TILL, 12.0)),
        (0.4, 1.5, 3.0, 4.5, 6.0, 8.0, 9.5, 11.0),
        (1138, 2052, 13.05, 1.9),
    ),
    Hole(
        "TP1",
        "trial_pit",
        ((FILL, 1.6), (CLAY, 3.0)),
        (0.3, 0.8, 1.3, 2.0, 2.7),
        (1046, 2061, 12.85, 1.8),
    ),
)
