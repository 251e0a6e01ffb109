"""The worked example at the top of `deriving.py`, so that it stays true."""

import pytest

from labtests.services import derive_phase_properties
from labtests.services.review.submission import submit_test
from tests.laboratory import PYCNOMETER


def test_the_worked_example(lab):
    lab.certify(sample := lab.cylinder())
    solids = lab.test(sample, "particle_density", PYCNOMETER)
    hydrometer = lab.test(sample, "hydrometer", {"soil": 50})

    results = derive_phase_properties(sample)
    assert float(results.of_test(solids.pk).values["Gs"].value) == pytest.approx(2.764, abs=5e-4)
    assert [each.method.key for each in results.used] == ["density", "hydrometer"]
    figures = {name: round(float(results.values[name]), 3) for name in ("rho", "w", "e", "S")}
    assert figures == {"rho": 1.949, "w": 0.287, "e": 0.803, "S": 0.977}
    assert float(results.of_test(hydrometer.pk).conditions.supposed["Gs"]) == 2.73
    assert "is not used until this test is approved" in lab.findings(sample)["note", "other_test"]

    submit_test(actor=lab.technician, test=solids)
    lab.approve(sample)
    assert round(lab.values(sample)["e"], 3) == 0.826
