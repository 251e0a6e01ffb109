import json
from fractions import Fraction
from io import StringIO

import pytest
from django.core.management import call_command
from hypothesis import given, settings
from hypothesis import strategies as st

from labtests.mechanics.phases.knowns import TYPEABLE
from tests.laboratory import page_text
from tests.problems import assert_exact, each_problem

pytestmark = pytest.mark.django_db


def ask(client, **query):
    return client.get("/calculator/", query)


@each_problem
def test_the_page_and_the_command_give_the_textbook_answers(client, problem):
    gamma_w = problem.get("gamma_w", "9.81")
    page = ask(client, **problem["knowns"], gamma_w=gamma_w)
    assert_exact(page.context["solution"].values, problem)
    assert page.content.count(b"data-quantity") == len(problem["exact"])

    printed = StringIO()
    knowns = [f"{name}={text}" for name, text in problem["knowns"].items()]
    call_command("solve", *knowns, "--gamma-w", gamma_w, "--json", stdout=printed)
    assert_exact(json.loads(printed.getvalue())["values"], problem)


def test_the_command_fails_cleanly_on_a_conflict(installation):
    message = installation.failure("solve", "rho=1.80", "w=18.4%", "rho_d=1.40")
    assert "ρ and w give ρd = 1.52" in message
    assert "1.949 Mg/m³" in installation.run("solve", "M=168", "g", "V=86.2cm3")


def test_it_needs_no_login_and_stores_nothing(client, django_assert_num_queries):
    with django_assert_num_queries(1):  # the laboratory's name
        assert not ask(client, e="0.5").cookies


def test_too_little_says_which_one_quantity_would_give_more(client):
    text = page_text(ask(client, gamma_d="16", e="0.5"))
    assert "19.27 kN/m³" in text
    assert "Add any one of w, θ, S, A, ρ, Gm or γ to get all the other ratios." in text


def test_the_address_writes_out_the_unit_of_a_bare_number(client):
    response = client.get("/calculator/?M=168&w=&units=si", headers={"HX-Request": "true"})
    assert response.headers["HX-Replace-Url"] == "/calculator/?M=168+g"


def test_what_if_by_hand(client):
    # ρd = 1.6 and Ms = 1600 g. At w = 20 % the water goes from 160 to 320 g; voids are 400 cm³.
    knowns = {"V": "1 L", "Ms": "1600 g", "w": "10 %", "n": "40 %", "gamma_w": "10"}
    states = ask(client, **knowns, target_w="20 %", target_S="25 %").context["what_if"].states
    rows = {state.title: state.cells for state in states}
    assert rows["Target w"] == ["80.0", "20.0", "1.920", "19.20", "+160.0", "+160.00"]
    assert rows["Target S"] == ["25.0", "6.2", "1.700", "17.00", "−60.0", "−60.00"]
    assert rows["Saturated"] == ["100.0", "25.0", "2.000", "20.00", "+240.0", "+240.00"]
    assert rows["Submerged"][3] == "10.00"


def test_a_sample_report_opens_the_calculator_on_its_own_soil(lab, web):
    sample = lab.cylinder()
    report = web.get(sample.get_absolute_url())
    assert "Show the working" in page_text(report)
    values = web.get(report.context["calculator"]).context["solution"].values
    assert {n: float(v) for n, v in values.items()} == pytest.approx(lab.values(sample), rel=1e-4)


numbers = st.sampled_from(["0", "1", "0.5", "2.65", "1.0", "100 %", "1e-15", "9e15", "-1", "18"])
units = st.sampled_from(["", "", "", " %", " g", " m3", " pcf", " kN", " mm"])
anything = st.builds(str.__add__, numbers, units) | numbers | st.text(max_size=12)
boxes = st.sampled_from([*TYPEABLE, "gamma_w", "units", "target_w", "target_S"])


@given(st.dictionaries(boxes, anything, max_size=6) | st.dictionaries(boxes, numbers, max_size=4))
@settings(max_examples=300)
def test_no_text_gives_a_traceback(client, query):
    assert ask(client, **query).status_code == 200


@pytest.mark.parametrize(
    ("more", "shown", "not_shown"),
    [
        ({}, "103.2 pcf", "kN/m³"),
        ({"units": "si"}, "16.21 kN/m³", "pcf"),
        ({"V": "28.317 L"}, "16.21 kN/m³", "pcf"),
    ],
)
def test_pounds_and_feet_are_answered_in_kind_unless_other_units_are_chosen(
    lab, client, more, shown, not_shown
):
    knowns = {"V": "1 ft3", "W": "103.2 lbf", "Ws": "84.5 lbf", "Gs": "2.70"} | more
    response = client.get("/calculator/", knowns, headers={"HX-Request": "true"})
    answer = page_text(response)
    assert shown in answer
    assert not_shown not in answer
    assert ("units=si" in response.headers["HX-Replace-Url"]) == ("units" in more)


@pytest.mark.parametrize(
    ("query", "pcf"),
    [
        ({"units": "us", "gamma_w": "62.4"}, 124.8),
        ({"V": "1 ft3", "gamma_w": "62.4"}, 124.8),
        ({"units": "us", "gamma_w": "9.80665"}, 124.856),  # an older address keeps its meaning
    ],
)
def test_a_bare_unit_weight_of_water_is_in_pcf_in_us_units(client, query, pcf):
    values = ask(client, Gs="3", e="0.5", **query).context["solution"].values
    assert float(values["gamma_d"]) == pytest.approx(pcf * 0.1570875, rel=1e-5)


@pytest.mark.parametrize("query", [{"V": "1/30 ft3"}, {"V": "1 / 30", "units": "us"}])
def test_a_proctor_mould_is_a_thirtieth_of_a_cubic_foot(client, query):
    response = ask(client, W="4 lb", **query)
    assert response.context["solution"].values["V"] == Fraction("0.028316846592") / 30
    assert "120.0 pcf" in page_text(response)


@pytest.mark.parametrize("text", ["1/0 ft3", "1/30.5 ft3", "1 1/2 ft3", "1/2/3", "1/30 lb", "0/3"])
def test_any_other_fraction_is_refused(client, text):
    assert ask(client, V=text).context["refusal"].names == ("V",)


def test_a_bare_volume_beside_pounds_is_said_to_be_metric(client):
    notice = "US units (M = 30.75 lb) are mixed with metric units (V = 0.25 cm³)."
    assert notice in page_text(ask(client, M="30.75 lb", V="0.25"))
    assert "are mixed" not in page_text(ask(client, M="30.75 lb", V="0.25", units="us"))
    assert "are mixed" not in page_text(ask(client, M="168", V="86.2"))
