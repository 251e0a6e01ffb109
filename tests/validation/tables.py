"""The tables of docs/validation.md, each worked out by the product."""

import os
from collections import Counter
from decimal import Decimal
from pathlib import Path
from statistics import mean, median

from labtests.mechanics import solve
from labtests.mechanics.formulas.compaction import CompactionCurve
from labtests.mechanics.formulas.grading import BANDS, SYSTEMS, Curve
from labtests.mechanics.measurement.numbers import fixed, places_of
from labtests.mechanics.measurement.units import UNITS
from labtests.mechanics.phases.knowns import read_known
from labtests.mechanics.quantities import QUANTITIES
from labtests.models import Test
from labtests.services import derive_phase_properties
from labtests.services.site.projects import update_project
from tests.exchange.files import import_file
from tests.markdown import print_heading, print_row
from tests.problems import PROBLEMS
from tests.validation.examples import EXAMPLES


def problems(lab):
    print_heading("Knowns", "Printed", "Ours", "Quantities agreeing to nine figures")
    for problem in PROBLEMS:
        gamma_w = problem.get("gamma_w", "9.81")
        solution = solve(problem["knowns"], gamma_w)
        values, exact = solution.values, problem["exact"]
        agreeing = sum(abs(float(values[n]) - exact[n]) <= 1e-8 * abs(exact[n]) for n in values)
        printed = [read_known(n, t, solution.soils.gamma_w) for n, t in problem["printed"].items()]
        knowns = problem["knowns"] | ({"γw": gamma_w} if "gamma_w" in problem else {})
        print_row(
            ", ".join(f"{name} {text}" for name, text in knowns.items()),
            ", ".join(f"{each.symbol} {each.like_this(each.value)}" for each in printed),
            ", ".join(each.like_this(values[each.name]) for each in printed),
            f"{agreeing} of {len(exact)}",
        )


def our_answers(lab, example):
    """To the places of the recomputed ones."""
    update_project(actor=lab.engineer, project=lab.project, standard="ASTM")
    sample = lab.sample(gs=example.gs)
    for method, rows, options in example.tests:
        lab.test(sample, method, *rows, **options)
    results = derive_phase_properties(sample)
    assert {*example.warns} <= {each.code for each in results.findings if each.level == "warning"}
    values = dict(results.soil.values)
    for result in results.tests:
        values |= {
            n: each.value
            for n, each in (result.determinations[0].outcome.values | result.values).items()
        }
    values |= results.values
    return {
        key: fixed(values[name] / UNITS[unit].size, places_of(Decimal(recomputed)))
        for key, (_, recomputed) in example.answers.items()
        for name, unit in [key.split(", ")]
    }


def weighings(lab):
    print_heading("Example", "Result", "Printed", "Recomputed", "Ours", "Remark")
    for example in EXAMPLES:
        for index, (key, ours) in enumerate(our_answers(lab, example).items()):
            name, unit = key.split(", ")
            title = QUANTITIES[name].symbol if name in QUANTITIES else name.replace("_", " ")
            first = ("", "") if index else (example.name, example.remark)
            print_row(
                first[0],
                f"{title} ({unit})" if unit else title,
                *example.answers[key],
                ours,
                first[1],
            )


def gradings(lab):
    print_heading(
        "File",
        "Curves",
        "Fractions compared",
        "Within 1 point",
        "Median difference",
        "Largest",
        "Beyond 1 point",
    )
    for path in sorted((Path(os.environ["SOILWEB_CORPUS"]) / "ags").glob("ags4_*.ags")):
        code = _imported(path)
        tests = Test.objects.filter(sample__borehole__project__code=code, method="sieving")
        compared = [differences for test in tests if (differences := _differences(test))]
        if every := [each for differences in compared for each in differences.values()]:
            far = Counter(
                name for differences in compared for name, each in differences.items() if each > 1
            )
            within = f"{100 * (1 - far.total() / len(every)):.1f} %"
            beyond = ", ".join(f"{name} {count}" for name, count in far.most_common())
            print_row(
                code,
                len(compared),
                len(every),
                within,
                f"{median(every):.1f}",
                f"{max(every):.1f}",
                beyond,
            )


def _imported(path):
    code = path.stem.split("_")[1].capitalize().replace("Dlr", "Woolwich")
    code += " II" if (code, path.parent.name) == ("Mattest", "compaction") else ""
    import_file(path.read_bytes(), project=code)
    return code


def peaks(lab):
    print_heading(
        "File",
        "Tests with points",
        "With a peak",
        "Within 0.01 Mg/m³ and 1 point",
        "Mean difference (Mg/m³)",
        "Largest",
        "Mean difference in the optimum",
        "Largest",
    )
    for path in sorted((Path(os.environ["SOILWEB_CORPUS"]) / "ags").rglob("ags4_*.ags")):
        if b'"CMPT"' not in path.read_bytes():
            continue
        code = _imported(path)
        tests = Test.objects.filter(sample__borehole__project__code=code, method="compaction")
        results = (derive_phase_properties(test.sample).of_test(test.pk) for test in tests)
        curves = [(each, CompactionCurve(each.points)) for each in results if each.points]
        found = [
            (
                abs(float(curve.peak[1] - each.values["rho_d_max"].value)),
                100 * abs(float(curve.peak[0] - each.values["w_opt"].value)),
            )
            for each, curve in curves
            if curve.peak
        ]
        densities, optima = zip(*found, strict=True)
        print_row(
            code,
            len(curves),
            len(found),
            sum(density <= 0.01 and optimum <= 1 for density, optimum in found),
            *(f"{each(densities):.3f}" for each in (mean, max)),
            *(f"{each(optima):.1f}" for each in (mean, max)),
        )


def _differences(test):
    """In points, between the fractions that we read off the curve and the laboratory's own."""
    result = derive_phase_properties(test.sample).of_test(test.pk)
    ours = Curve(result.points).fractions(SYSTEMS["ISO"]) if result.points else {}
    return {
        name: float(100 * abs(ours[name] - result.values[name].value))
        for name in (*BANDS, "fines")
        if name in ours and name in result.values
    }
