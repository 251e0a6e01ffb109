"""The test methods. Entry forms, review, history, reports and export all work from this list."""

from labtests.models import Test

from . import reported
from .base import Method
from .density import Density
from .hydrometer import Hydrometer
from .liquid_limit import DriedLiquidLimit, LiquidLimit
from .particle_density import ParticleDensity
from .plastic_limit import PlasticLimit
from .sieving import Sieving
from .water_content import WaterContent

METHODS: dict[str, Method] = {
    method.key: method
    for method in (
        WaterContent(),
        Density(),
        ParticleDensity(),
        Sieving(),
        Hydrometer(),
        LiquidLimit(),
        PlasticLimit(),
        DriedLiquidLimit(),
    )
}
REPORTED: dict[str, reported.Reported] = {
    method.key: method
    for method in (
        reported.ReportedWaterContent(),
        reported.ReportedDensity(),
        reported.ReportedParticleDensity(),
        reported.ReportedGrading(),
        reported.ReportedLimits(),
    )
}


def method_of(test: Test) -> Method:
    return REPORTED[test.method] if test.source else METHODS[test.method]
