"""The test methods. Entry forms, review, history, reports and files all work from this list."""

from functools import cache

from labtests.models import Test

from .base import Method
from .density import Density
from .hydrometer import Hydrometer
from .liquid_limit import DriedLiquidLimit, LiquidLimit
from .particle_density import ParticleDensity
from .plastic_limit import PlasticLimit
from .reported import Reported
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


@cache
def as_reported(method: Method) -> Reported:
    return (method.reported_as or Reported)(method)


def method_of(test: Test) -> Method:
    method = METHODS[test.method]
    return as_reported(method) if test.source else method
