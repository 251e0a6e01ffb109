"""Checks pages, files and certificates against one another after every step of a seeded walk."""

import csv
import hashlib
import io
import json
import re
from collections import Counter
from itertools import combinations

import pytest
from django.core.management import call_command

from labtests.exchange.ags.exporting import project_ags
from labtests.exchange.json_export import project_json
from labtests.methods.framework.method import Aspect
from labtests.models import Certificate, CertificateFile, Project, Sample
from labtests.services import derive_phase_properties
from tests.exchange.files import ags_rows
from tests.services.review.walks import Walk, seeds, steps_that_change_something

WORST_FIRST = ["not approved", "being amended", "awaiting reissue", ""]
# By name: its CSV heading and symbol, the factor from base units, and its AGS4 group and heading.
FIGURES = {
    "w_natural": ("Natural water content wn (%)", "wn", 100, None),
    "w": ("Water content w (%)", "w", 100, ("LDEN", "LDEN_MC")),
    "rho": ("Bulk density ρ (Mg/m³)", "ρ", 1, ("LDEN", "LDEN_BDEN")),
    "rho_d": ("Dry density ρd (Mg/m³)", "ρd", 1, ("LDEN", "LDEN_DDEN")),
    "e": ("Void ratio e", "e", 1, None),
    "Gs": ("Specific gravity of solids Gs", "Gs", 1, ("LPDN", "LPDN_PDEN")),
    "PL": ("Plastic limit PL (%)", "PL", 100, ("LLPL", "LLPL_PL")),
}


def near(text, value):
    """Whether the text is the value, rounded to its own places."""
    places = len(text.partition(".")[2])
    return abs(float(text) - value) <= 0.5 * 10**-places + 1e-9


def in_json(exported):
    """By name: the value in its shown unit, its standing, and whether it is assumed."""
    found = {}
    for name, value in (exported["values"] | exported["other_values"]).items():
        if name in FIGURES:
            standing = "not approved" if name in exported["unapproved"] else ""
            for words in ("being amended", "awaiting reissue"):
                standing = words if name in exported[words.replace(" ", "_")] else standing
            found[name] = (value * FIGURES[name][2], standing, name in exported["assumed"])
    return found


def check_page(report, truth):
    figures = [each for group in report.groups + report.parts for each in group.figures]
    shown = {each.name: each for each in figures if each.name in FIGURES}
    if natural := report.natural_w or shown.get("w"):
        shown["w_natural"] = natural
    assert shown.keys() == truth.keys()
    for name, each in [*shown.items(), *((f.name, f) for f in report.headline if f.number)]:
        if name in truth:
            value, standing, assumed = truth[name]
            assert near(each.number, value), name
            assert (each.standing_words, each.assumed) == (standing, assumed), name


def check_csv(row, truth):
    for name, (heading, symbol, _, _) in FIGURES.items():
        value, standing, assumed = truth.get(name, (None, "", False))
        if value is None or (assumed and "e" not in truth):
            assert not row.get(heading), name
            continue
        assert near(row[heading], value), name
        columns = ("Not approved", "Being amended", "Awaiting reissue", "Assumed")
        expected = (
            bool(standing),
            standing == "being amended",
            standing == "awaiting reissue",
            assumed,
        )
        assert tuple(symbol in row[each].split(", ") for each in columns) == expected, name


def check_ags(rows, truth, on_certificates, *, preliminary):
    """`rows` has the sample's row of each group. Whatever a sound certificate gives is sent."""
    measured = {name: each for name, each in truth.items() if not each[2]}
    has_density = "rho" in measured
    for name, (_, _, _, place) in FIGURES.items():
        if not place or (name == "w" and not has_density):
            continue
        text = rows.get(place[0], {}).get(place[1], "")
        if name == "w" and "rho" in measured and measured["rho"][1] and not preliminary:
            assert not text
        elif name in measured and (
            preliminary or not measured[name][1] or (text and name in on_certificates)
        ):
            assert near(text, measured[name][0]), name
        else:
            assert not text, name
    if "LNMC" in rows:
        assert near(rows["LNMC"]["LNMC_MC"], truth["w_natural"][0])
    elif "w_natural" in truth and not has_density:
        assert truth["w_natural"][1]
        assert not preliminary
    for group, row in rows.items():
        names = [n for n, each in FIGURES.items() if each[3] and row.get(each[3][1])]
        standings = [truth[name][1] for name in (["w_natural"] if group == "LNMC" else names)]
        worst = min(standings, key=WORST_FIRST.index)
        assert "".join(re.findall("^PRELIMINARY: [a-z ]+", row[f"{group}_REM"])) == (
            f"PRELIMINARY: {worst}" if worst and preliminary else ""
        ), group


def printed(certificate):
    """What its PDF was made from: each figure by name."""
    blocks = certificate.file.data["blocks"]
    counting = (block for block in blocks if block["counts"])
    return {f["name"]: f for block in counting for f in block["leading"] + block["further"]}


def check_certificates(sample, exported, truth):
    current = list(sample.certificates.filter(status="current"))
    for one, other in combinations(current, 2):
        assert one.file.data["report"]["facts"] == other.file.data["report"]["facts"]
        first, second = printed(one), printed(other)
        for name in first.keys() & second.keys():
            a, b = first[name], second[name]
            assert (a["number"], a["assumed"]) == (b["number"], b["assumed"]), (one, other, name)
            assert (
                "" in (a["uncertainty"], b["uncertainty"]) or a["uncertainty"] == b["uncertainty"]
            )

    good = {each["number"] for each in exported["certificates"] if each["standing"] == "current"}
    certified = {}
    for each in current:
        assert not each.rests_on.filter(is_withdrawn=True).exists()
        if each.number in good:
            assert {test.status for test in each.rests_on.all()} == {"approved"}
            assert each.file.data["report"]["facts"][0][1] == sample.borehole.name
            certified |= printed(each)
    for name, (value, standing, assumed) in truth.items():
        if not standing and not (assumed and "e" not in truth):
            twin = {"w": "w_natural", "w_natural": "w", "Gs": "rho_s"}.get(name)
            assert near((certified.get(name) or certified[twin])["number"], value), name
    for test in sample.tests.filter(status="approved"):
        assert test.certificates.filter(status="current").count() == 1
    return {*certified, *(["w"] if "w_natural" in certified else [])}


def check(lab, web, issued):
    project = Project.objects.get()
    exported = {each["lab_number"]: each for each in json.loads(project_json(project))["samples"]}
    sheet = web.get(f"/projects/{project.pk}/results.csv").content.decode("utf-8-sig")
    rows = {row["Lab number"]: row for row in csv.DictReader(io.StringIO(sheet))}
    files = {flag: project_ags(project, unapproved=flag)[0] for flag in (False, True)}
    for sample in Sample.objects.order_by("pk"):
        number = sample.lab_number
        truth = in_json(exported[number])
        check_page(web.get(sample.get_absolute_url()).context["report"], truth)
        # The JSON gives a density specimen's w as the natural one whenever there is no other.
        is_ordered = sample.tests.filter(method="water_content").exclude(status="void").exists()
        water = derive_phase_properties(sample).in_use.get(Aspect.NATURAL_WATER)
        lacks_it = is_ordered and not (water and water.values)
        check_csv(
            rows[number], {n: v for n, v in truth.items() if n != "w_natural" or not lacks_it}
        )
        on_certificates = check_certificates(sample, exported[number], truth)
        for preliminary, content in files.items():
            groups = {
                group: row
                for group in ("LNMC", "LDEN", "LPDN", "LLPL")
                for row in ags_rows(content, group)
                if row["SPEC_REF"] == number
            }
            check_ags(groups, truth, on_certificates, preliminary=preliminary)
        if not sample.tests.exclude(status="void").filter(is_withdrawn=False).exists():
            assert all(assumed for _, _, assumed in truth.values())
    for pk, pdf in CertificateFile.objects.values_list("pk", "pdf"):
        digest = hashlib.sha256(pdf).hexdigest()
        assert issued.setdefault(pk, digest) == digest
    assert issued.keys() == set(Certificate.objects.values_list("pk", flat=True))
    call_command("verify", stdout=io.StringIO())


@pytest.mark.parametrize("seed", seeds(2))
def test_no_sequence_of_steps_makes_the_record_mislead(lab, web, seed):
    walk, issued, done = Walk(lab, seed), {}, Counter()
    for step in steps_that_change_something(walk):
        done[step] += 1
        check(lab, web, issued)
    assert done["approve"] > 2, "the walk should get somewhere"
