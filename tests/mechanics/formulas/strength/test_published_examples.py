"""Recomputes published readings. Their licences keep them and their results out of the tests."""

import json
from fractions import Fraction

import pytest

from labtests.mechanics.formulas.strength import cbr, triaxial
from labtests.mechanics.formulas.strength.compressibility import compression_index, swelling_index
from labtests.mechanics.formulas.strength.consolidation_rate import log_time, root_time
from labtests.mechanics.formulas.strength.envelope import angle_of, envelope
from labtests.mechanics.formulas.strength.instruments import (
    Dial,
    ProvingRing,
    circle_area,
    stress_of,
)
from labtests.mechanics.formulas.strength.oedometer import consolidation
from labtests.mechanics.formulas.strength.preconsolidation import pacheco_silva
from labtests.mechanics.formulas.strength.shear_box import Box, shearing
from tests.exchange.files import real_file

from .series import MINUTES_A_YEAR, codes, point, rows

pytestmark = pytest.mark.slow

KGF, LBF, INCH = Fraction("0.00980665"), Fraction("0.0044482216"), Fraction("25.4")
KGF_CM2, PSI = KGF * 10**4, LBF * 10**6 / INCH**2
CM2_S = Fraction(MINUTES_A_YEAR * 60, 10**4)


def times(values, factor):
    return [value * factor for value in values]


def compressed(shortenings, forces, diameter, length, queries):
    specimen = triaxial.Specimen(Fraction(diameter), Fraction(length))
    result = triaxial.compression(rows(shortenings, forces), specimen, triaxial.PROCEDURES["IS"])
    assert codes(result) == queries
    stresses = [q / KGF_CM2 for _, q in result.points]
    return {
        "deviator_kgf_cm2": stresses,
        "stress_kgf_cm2": stresses,
        "peak_deviator_kPa": result.deviator,
        "qu_kPa": result.deviator,
        "qu_psi": result.deviator / PSI,
        "cu_kPa": result.cu,
        "strain_at_peak_pct": 100 * result.strain,
        "length_over_diameter": next((each.figures[0] for each in result.findings), None),
    }


def uu_1(given):
    forces = map(ProvingRing(given["ring_kgf_per_div"] * KGF).force, given["ring_div"])
    size = 10 * given["diameter_cm"], 10 * given["length_cm"]
    return compressed(times(given["shortening_cm"], 10), forces, *size, [])


def ucs_1(given):
    forces, size = times(given["force_kgf"], KGF), (given["diameter_mm"], given["length_mm"])
    return compressed(given["shortening_mm"], forces, *size, ["still_rising"])


def ucs_2(given):
    forces = map(ProvingRing(given["ring_lbf_per_div"] * LBF).force, given["ring_div"])
    size = INCH * given["diameter_in"], INCH * given["length_in"]
    return compressed(times(given["shortening_in"], INCH), forces, *size, ["specimen_shape"])


def bearing_ratios(given):
    [(name, kn)] = [each for each in given.items() if each[0].startswith("ring_kN_per")]
    ring = ProvingRing(Fraction(kn, int(name.split("_")[3])))
    readings = rows(given["penetration_mm"], map(ring.force, given["ring_div"]))
    british, indian = (cbr.bearing(readings, cbr.PROCEDURES[name]) for name in ("BS", "IS"))
    uncorrected = cbr.bearing(readings, cbr.PROCEDURES["BS"], {"toe": point(0)})
    assert codes(british) == codes(indian) == []
    forces = [british.marks[name][1] for name in ("first", "second")]
    area = circle_area(given["plunger_diameter_mm"])
    return {
        "toe_mm": british.toe,
        "force_kN": forces,
        "stress_2_5_kgf_cm2": stress_of(forces[0], area) / KGF_CM2,
        "stress_5_kgf_cm2": stress_of(forces[1], area) / KGF_CM2,
        "cbr_IS_pct": [100 * indian.first, 100 * indian.second],
        "cbr_BS_pct": [100 * british.first, 100 * british.second],
        "uncorrected_cbr_BS_pct": [100 * uncorrected.first, 100 * uncorrected.second],
    }


def oed_1(given, recomputed):
    dials, height = given["final_dial_cm"], 10 * given["height_cm"]
    compressions = [Dial(Fraction(10)).movement(dial, dials[0]) for dial in dials]
    loads = rows(times(given["stress_kgf_cm2"], KGF_CM2), compressions)
    test = consolidation(loads, height, 10 * given["height_of_solids_cm"])
    [other] = [name for name in recomputed if name.startswith("void_ratio_if_solids")]
    other_solids = 10 * Fraction(".".join(other.split("_")[4:6]))
    return {
        "height_cm": [stage.height / 10 for stage in test.stages],
        "void_ratio": [e for _, e in test.points],
        other: [e for _, e in consolidation(loads, height, other_solids).points],
        "mv_m2_MN": [stage.mv for stage in test.stages[1:]],
        "Cc_last_two": compression_index(test.points, {"lowest": test.points[-2]}).value,
    }


def oed_2(given, recomputed):
    e0 = given["initial_void_ratio"]
    loads = rows(given["stress_kPa"], given["strain_pct"])
    points = consolidation(loads, Fraction(100), 100 / (1 + e0)).points
    index = compression_index(points)
    [cc] = [name for name in recomputed if name.startswith("Cc_")]
    return {
        "void_ratio": [e for _, e in points],
        cc: index.value,
        "Cr_ends_of_first_unloading": swelling_index(points).value,
        "Cr_fit_to_first_unloading": swelling_index(points, by_fit=True).value,
        "pacheco_silva_on_that_Cc_line_kPa": pacheco_silva(index, e0).pressure,
    }


def rates(readings, path):
    root, log = root_time(readings, path), log_time(readings, path)
    assert codes(root) == codes(log) == []
    return {
        "drainage_path_mm": path,
        "t90_min": root.time,
        "t50_min": log.time,
        "cv_root_m2_yr": root.cv,
        "cv_log_m2_yr": log.cv,
        "cv_root_cm2_s": root.cv / CM2_S,
        "cv_log_cm2_s": log.cv / CM2_S,
    }


def oed_3(given):
    dial = Dial(given["dial_mm_per_div"], given["dial_falls_with_compression"])
    compressions = [dial.movement(each, given["dial_div"][0]) for each in given["dial_div"]]
    [stage] = consolidation([point(1, compressions[-1])], given["start_height_mm"], None).stages
    path = stage.drainage_path(both_faces=given["drained_faces"] == 2)
    return rates(rows(given["time_min"], compressions), path)


def oed_4(given):
    readings = rows(times(given["time_s"], Fraction(1, 60)), given["compression_mm"])
    return rates(readings, given["drainage_path_mm"])


def oed_5(given):
    e0 = given["initial_void_ratio"]
    loads = rows(given["stress_kPa"], [e0 - e for e in given["end_void_ratio"]])
    return {"mv_m2_MN": [stage.mv for stage in consolidation(loads, 1 + e0, Fraction(1)).stages]}


def sb_1(given):
    box, dial = Box(*map(Fraction, given["box_mm"])), Dial(given["dial_mm_per_div"])
    series = [
        rows([dial.movement(each, 0) for each in divisions], times(forces, Fraction(1, 1000)))
        for divisions, forces in zip(given["horizontal_div"], given["shear_force_N"], strict=True)
    ]
    found = {}
    for prefix in ("area_corrected_", ""):
        specimens = [
            shearing([readings], box, normal, corrects_area=bool(prefix))
            for readings, normal in zip(series, given["normal_kPa"], strict=True)
        ]
        assert [codes(each) for each in specimens] == [[], ["still_rising"], []]
        line = envelope([(each.peak.normal, each.peak.shear) for each in specimens])
        found |= {f"{prefix}c_kPa": line.cohesion, f"{prefix}phi_deg": line.angle}
    return found | {
        "peak_kPa": [each.peak.shear for each in specimens],
        "displacement_at_peak_mm": [each.peak.travel for each in specimens],
    }


def envelopes(given):
    peak, residual = (
        envelope(rows(given["normal_kPa"], given[name])) for name in ("peak_kPa", "residual_kPa")
    )
    free = residual.lines.get("free_fit", residual.lines["envelope"])
    return {
        "c_kPa": peak.cohesion,
        "phi_deg": peak.angle,
        "residual_c_kPa": free.at(0),
        "residual_phi_deg": angle_of(free),
        "residual_phi_through_origin_deg": residual.angle,
    }


CALCULATIONS = {
    **{"uu-1": uu_1, "ucs-1": ucs_1, "ucs-2": ucs_2},
    **dict.fromkeys(("cbr-1", "cbr-2", "cbr-3"), bearing_ratios),
    **{"oed-1": oed_1, "oed-2": oed_2, "oed-3": oed_3, "oed-4": oed_4, "oed-5": oed_5},
    **{"sb-1": sb_1, "sb-2": envelopes, "sb-3": envelopes},
}


@pytest.fixture(scope="module")
def examples():
    text = real_file("strength_examples.json").read_text(encoding="utf-8")
    return {example["id"]: example for example in json.loads(text, parse_float=Fraction)}


def floats(values):
    return [float(each) for each in (values if isinstance(values, list) else [values])]


def recompute(example):
    calculate = CALCULATIONS[example["id"]]
    if calculate in (oed_1, oed_2):  # some of their inputs are in the names of their results
        return calculate(example["inputs"], example["recomputed"])
    return calculate(example["inputs"])


def test_every_example_is_recomputed(examples):
    assert examples.keys() == CALCULATIONS.keys()


@pytest.mark.parametrize("name", CALCULATIONS)
def test_an_example_gives_each_of_its_recomputed_figures(examples, name):
    example = examples[name]
    found, tolerances = recompute(example), example["tolerance"]
    for key, expected in example["recomputed"].items():
        if key in tolerances:
            within = {"abs": float(tolerances[key])}
        elif "times_and_cv_pct_of_value" in tolerances:
            within = {"rel": float(tolerances["times_and_cv_pct_of_value"]) / 100}
        else:
            within = {"rel": 0.002}  # it is given to three or four figures
        assert floats(found[key]) == pytest.approx(floats(expected), **within), key
