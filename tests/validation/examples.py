"""Published weighings, with the printed answer and an independent recomputation of it."""

from dataclasses import dataclass

from tests.laboratory import tins

SIEVE_1 = {4.75: 0, 2: 40, 0.85: 60, 0.425: 89, 0.25: 140, 0.18: 122, 0.15: 210, 0.075: 56}
SIEVE_2 = {25: 0, 19: 46.32, 9.5: 78.69, 4.75: 67.1, 2: 80.3, 0.85: 84.58, 0.425: 80.21}
SIEVE_2 |= {0.25: 61.46, 0.15: 50.47, 0.106: 29.69, 0.075: 25.36}
HYD_1 = tins(
    time=[0.66, 2, 5, 15, 30, 60, 180],
    reading=[39, 33, 29, 23, 22, 20, 18],
    blank=[2] * 7,
    temperature=[23] * 7,
)
LL_1 = tins(
    blows=[32, 26, 22, 16],
    tare=[15, 14.85, 12.83, 11.42],
    wet=[36.07, 37.53, 33.99, 37.25],
    dry=[31.97, 32.9, 29.55, 31.63],
)
PL_1 = tins(tare=[14.3, 18.21], wet=[21.25, 23.74], dry=[20.26, 22.97])
LL_3 = tins(
    blows=[26, 23, 6, 12],
    tare=[30.52, 30.87, 29.1, 40.69],
    wet=[37.82, 40.51, 62.81, 48.37],
    dry=[35.64, 37.45, 50.15, 45.84],
)
PL_3 = tins(tare=[28.37, 30.34, 28.37], wet=[29.11, 31.09, 29.73], dry=[28.98, 30.93, 29.51])
GS_3 = tins(
    empty=[40.6, 42.7],
    with_soil=[56.04, 58.04],
    with_soil_and_water=[151.84, 152.14],
    with_water=[142.3, 142.4],
    temperature=[27, 27],
)
HYD_4 = tins(
    time=[2, 5, 15, 30, 60],
    reading=["1.030", "1.028", "1.027", "1.026", "1.023"],
    blank=["1.001"] * 5,
    temperature=[29] * 5,
)
HYD_4[0] |= {"soil": 50, "meniscus": "0.001"}
PIP_1 = tins(
    size=[0.0002, 0.002, 0.005, 0.02],
    bottle_mass=[48.246, 49.297, 47.747, 50.126],
    residue=[48.316, 49.427, 47.902, 50.327],
)
PIP_1[0] |= {"soil": 9.224, "tare": 1.111, "wet": 7.827, "dry": "7.560"}
PIP_1[0] |= {"portion": 10.112, "portion_tare": 115.726, "portion_dry": 125.202}
PIP_1[0] |= {"suspension": 1000, "pipette_volume": 25}
PIP_1[0] |= {"blank_bottle": [48.876, 50.604, 50.109, 50.216]}
PIP_1[0] |= {"blank_dry": [48.887, 50.614, 50.122, 50.228]}
PROCTOR_4 = tins(full=[2783, 3057, 3224, 3281, 3250, 3196], w=[8.1, 9.9, 12.0, 14.3, 16.1, 18.2])
PROCTOR_4[0] |= {"mould_mass": 1130, "volume": 1000}
# Dry densities of 1.83, 1.89, 1.91, 1.89 and 1.83, which peak at 13.7 %.
OVERSIZE_1 = tins(
    full=[2007.51, 2111.13, 2171.67, 2186.73, 2153.91], w=[9.7, 11.7, 13.7, 15.7, 17.7]
)
OVERSIZE_1[0] |= {"mould_mass": 0, "volume": 1000}
OVERSIZE_1[0] |= {"oversize": 20, "oversize_gs": 2.78, "oversize_w": 0}
SAND_3 = {"cone_before": 6236, "cone_after": 4437, "can_empty": 4171, "can_full": 5576}
SAND_3 |= {"can_volume": 923.021}  # 10.14 cm across and 11.43 cm high
SAND_3 |= {"before": 6236, "after": 3249, "full": 1238, "stated_max": 1.489}
SAND_3 |= {"tare": 276, "wet": 1778, "dry": 1526}
CUTTER_1 = tins(tare=[25, 30, 25], wet=[42.75, 57.04, 50.06], dry=[40.98, 52.85, 46.49])
CUTTER_1[0] |= {"diameter": 100, "length": 130, "empty": 990, "full": 2660}
LOI_1 = tins(tare=[29.7363, 26.6502], dry=[33.5315, 30.0701], ignited=[31.3355, 27.8664])


def on(masses):
    """The cells of sieves, from their sizes in mm."""
    return {f"on_{round(1000 * mm)}": grams for mm, grams in masses.items()}


@dataclass
class Example:
    name: str
    tests: list  # (method, rows, options)
    answers: dict  # by "quantity, unit": (printed, recomputed)
    gs: str | None = None
    remark: str = ""
    warns: tuple = ()  # the codes of warnings that it must raise


def water(**masses):
    return [("water_content", tins(**masses), {})]


EXAMPLES = [
    Example("One tin", water(tare=[13.95], wet=[100.35], dry=[96.19]), {"w, %": ("5.06", "5.058")}),
    Example(
        "Two tins",
        water(tare=[10.8, 11.3], wet=[45.64, 49.24], dry=[37.24, 40.64]),
        {"w, %": ("30.541", "30.541")},
    ),
    Example(
        "Air-dry soil",
        water(tare=[0], wet=[37.58], dry=[37.28]),
        {"w, %": ("0.79", "0.8047")},
        remark="The source divides by the wet mass.",
    ),
    Example(
        "Measured cylinder",
        [
            (
                "density",
                [
                    {"diameter": [35.3, 35.3, 35.4], "length": [56.4, 55.8, 56.3], "mass": 117.16}
                    | {"tare": 24.18, "wet": 63.43, "dry": 58.39}
                ],
                {"water": "trimmings"},
            )
        ],
        {
            "V, cm³": ("55.08", "55.073"),
            "rho, Mg/m³": ("2.13", "2.1274"),
            "w, %": ("14.73", "14.733"),
        },
    ),
    Example(
        "Waxed lump, displacing water",
        [
            ("water_content", tins(tare=[0], wet=[117], dry=[100]), {}),
            (
                "density",
                [
                    {
                        "mass": 683,
                        "coated": 690.6,
                        "wax_density": 0.89,
                        "receiver": 0,
                        "receiver_full": 350,
                    }
                ],
                {"procedure": "displaced", "water": "natural"},
            ),
        ],
        {"V, cm³": ("341.461", "341.461"), "e, ": ("0.597", "0.5969"), "S, %": ("77.73", "77.76")},
        gs="2.73",
    ),
    Example(
        "Waxed lump, immersed",
        [
            (
                "density",
                [
                    {"mass": 190.2, "coated": 192.31, "wax_density": 0.92, "submerged": 84.29}
                    | {"tare": 18.5, "wet": 40.63, "dry": 34.55}
                ],
                {"procedure": "immersed", "water": "trimmings"},
            )
        ],
        {"V, cm³": ("105.727", "105.727"), "rho, Mg/m³": ("1.798", "1.799")},
        gs="2.7",
    ),
    Example(
        "Two pycnometers",
        [("particle_density", GS_3, {})],
        {"Gs, ": ("2.678", "2.6736")},
        remark="Printed for 27.5 °C, and here for 20 °C. The repeats raise a warning.",
    ),
    Example(
        "Dry sieving",
        [
            (
                "sieving",
                [{"tare": 0, "dry": 729, "pan": 12} | on(SIEVE_1)],
                {"procedure": "dry", "more": "0.18"},
            )
        ],
        {"D10, mm": ("0.15", "0.1506"), "D60, mm": ("0.27", "0.2881"), "Cc, ": ("0.71", "0.674")},
        remark="The source reads a drawn curve.",
    ),
    Example(
        "Washed sieving",
        [
            (
                "sieving",
                [{"tare": 154.5, "dry": 889.63, "washed": 760.87, "pan": 1.8} | on(SIEVE_2)],
                {},
            )
        ],
        {"sieving_loss, %": ("0.05305", "0.05305"), "D30, mm": ("", "0.2128")},
    ),
    Example(
        "Hydrometer, first reading",
        [("hydrometer", [HYD_1[0] | {"soil": 50}], {})],
        {"diameter, mm": ("0.05155", "0.0509"), "finer, %": ("75.4", "74.0")},
        gs="2.65",
        remark="The source takes the depth at the corrected reading, and corrects for temperature "
        "on top of the blank.",
    ),
    Example(
        "Casagrande, four points",
        [("liquid_limit", LL_1, {}), ("plastic_limit", PL_1, {})],
        {"LL, %": ("25.671", "25.67"), "PL, %": ("", "16.394"), "PI, %": ("", "10")},
    ),
    Example(
        "Casagrande, poor points",
        [("liquid_limit", LL_3, {}), ("plastic_limit", PL_3, {})],
        {"LL, %": ("43.46", "43.647"), "PL, %": ("22.58", "22.576")},
        remark="The source interpolates between two points. Both limits raise warnings.",
    ),
    Example(
        "Casagrande, one point",
        [
            (
                "liquid_limit",
                tins(blows=[28], tare=[12.561], wet=[38.789], dry=[33.3]),
                {"procedure": "one_point"},
            )
        ],
        {"LL, %": ("27.1163", "26.832")},
        remark="The source miscopies its water content.",
        warns=("single_trial",),
    ),
    Example(
        "Hydrometer 151H, first reading",
        [("hydrometer", HYD_4, {"instrument": "151H"})],
        {"diameter, mm": ("0.0269", "0.02603"), "finer, %": ("151.15", "96.926")},
        gs="2.49",
        remark="The source has a wrong constant, and leaves the meniscus out of the depth.",
    ),
    Example(
        "Pipette, finest sampling",
        [("pipette", PIP_1, {"specimen": "parallel", "sizes": "stated"})],
        {"pretreatment_loss, %": ("", "2.4098"), "finer, %": ("27.07", "27.071")},
        remark="Its sizes are given, so Stokes' law is not tested.",
    ),
    Example(
        "Compaction, six points",
        [("compaction", PROCTOR_4, {"tins": "none"})],
        {
            "A, %": ("", "30.979"),
            "rho_d_max, Mg/m³": ("", "1.8918"),
            "w_opt, %": ("", "13.52"),
        },
        gs="2.7",
        remark="A is of the first point. The source's dry densities agree; its peak was not seen.",
    ),
    Example(
        "Oversize correction",
        [("compaction", OVERSIZE_1, {"tins": "none", "oversize": "yes"})],
        {"rho_d_max_corrected, Mg/m³": ("2.04", "2.0375"), "w_opt_corrected, %": ("11", "10.96")},
        remark="The source gives the peak alone, so points are set evenly about it.",
    ),
    Example(
        "Sand replacement",
        [("field_density", [SAND_3], {"procedure": "sand_weighed"})],
        {
            "sand_density, Mg/m³": ("1.522", "1.5222"),
            "V, cm³": ("780.46", "780.46"),
            "rho_d, Mg/m³": ("1.32", "1.3201"),
            "relative_compaction, %": ("88.7", "88.657"),
        },
        remark="It warns of a small hole, and of more soil in the tin than the hole gave.",
        warns=("small_hole", "more_than_dug"),
    ),
    Example(
        "Core cutter",
        [("field_density", CUTTER_1, {"procedure": "cutter"})],
        {"V, cm³": ("1021.01", "1021.0"), "rho, Mg/m³": ("1.635", "1.6356")},
        remark="Its three tins differ by 7 points, which raises a warning.",
        warns=("repeats_differ",),
    ),
    Example(
        "Loss on ignition, first crucible",
        [("loss_on_ignition", LOI_1[:1], {"furnace": "550"})],
        {"loss_on_ignition, %": ("", "57.863")},
        remark="Real weighings of leaf litter, with no printed answer.",
    ),
]
