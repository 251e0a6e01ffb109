from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from labtests.mechanics import read_mass
from labtests.mechanics.measurement.display import UNIT_SETS, Display
from labtests.mechanics.measurement.numbers import fixed, read_number, significant
from labtests.mechanics.quantities import QUANTITIES


@pytest.mark.parametrize(
    "text",
    [
        *("45.67", "45,67", "45.67 g", "0.04567 kg", "٤٥٫٦٧", "۴۵٫۶۷", "\u200f45.67\u00a0g"),
        *("S S      45.67 g", "ST,+00045.67  g", "+    45.67 g", "N   +    45.67 g"),
        *("45.67 g G", "45.67 g NET", "N + 45.6[7] g", "+45.67"),
    ],
)
def test_masses_read_as_people_and_balances_mean_them(text):
    assert str(read_mass(text)) == "45.67"


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        *[(text, "unstable") for text in ("S D      45.67 g", "US,+00045.67  g", "45.67 g ?")],
        *[(text, "unstable") for text in ("N     +    45.67", "+    45.67", "G + 45.6[7]")],
        ("45.67 g ? NET", "unstable"),
        *[(text, "out of range") for text in ("S +", "S -", "S I", "OL,+9999999E+19")],
        *[(text, "not a number") for text in ("abc", "nan", "4.5.6", "45 67", "1/2", "1,23,4")],
        ("-1", "negative"),
        ("5 cm3", "volume"),
        ("1,250", "could mean"),
        ("", "Type a number"),
    ],
)
def test_what_is_no_mass_is_refused_with_the_reason(text, reason):
    with pytest.raises(ValueError, match=reason):
        read_mass(text)


def test_the_digits_given_are_kept():
    assert [str(read_mass(text)) for text in ("19", "19.00", "2 kg")] == ["19", "19.00", "2000"]


@pytest.mark.parametrize(
    ("text", "mark", "number"),
    [
        ("1,250", ".", "1250"),
        ("1,250", ",", "1.250"),
        ("1.250", ",", "1.250"),
        ("0,125", ".", "0.125"),
        ("1,250.5", ",", "1250.5"),
        ("1.250,5", ".", "1250.5"),
        ("1 250,5", None, "1250.5"),
        ("١٬٢٥٠", ",", "1250"),
    ],
)
def test_the_decimal_mark_settles_only_what_is_ambiguous(text, mark, number):
    assert str(read_number(text, mark)) == number


@given(st.text() | st.text("0123456789.,+-e^* gkST?"))
def test_any_text_is_a_mass_or_a_value_error(text):
    try:
        mass = read_mass(text)
    except ValueError as error:
        outcome = bool(str(error))
    else:
        outcome = isinstance(mass, Decimal) and mass.is_finite() and mass >= 0
    assert outcome


@pytest.mark.parametrize(
    ("value", "places", "text"),
    [(Fraction("2.675"), 2, "2.68"), (2.665, 2, "2.66"), (-0.001, 2, "0.00"), (345, -1, "340")],
)
def test_rounding_is_half_to_even_on_the_decimal_value(value, places, text):
    assert fixed(value, places) == text


def test_significant_figures_survive_rounding_up_a_decade():
    assert [significant(v, 2) for v in (9.96, 0.0995, 1000, 5.04)] == ["10", "0.10", "1000", "5.0"]


@given(
    st.integers(-(10**7), 10**7),
    st.integers(2, 7),
    st.sampled_from(list(UNIT_SETS)),
    st.sampled_from(list(QUANTITIES.values())),
)
@example(2875, 4, "si", QUANTITIES["w"])
def test_a_stored_float_is_shown_as_its_exact_value_is(digits, places, units, quantity):
    value, display = Fraction(digits, 10**places), Display(units)
    assert display.numbers(quantity)(float(value)) == display.number(quantity, value)


@given(st.fractions(max_denominator=10**4) | st.integers(-999, 999), st.integers(-2, 6))
@example(Fraction(-25, 1000), 2)
@example(250, -2)
def test_rounding_is_pythons_own_half_to_even(value, places):
    assert Fraction(fixed(value, places)) == round(Fraction(value), places)
