"""Lists the test methods. Entry forms, review, history, reports and files all use this list."""

from functools import cache

from labtests.models import Test

from .compaction.field_density import FieldDensity
from .compaction.laboratory_compaction import Compaction
from .framework.method import Aspect, Method
from .framework.reported_results import Reported
from .grading.hydrometer import Hydrometer
from .grading.pipette import Pipette
from .grading.sieving import Sieving
from .limits.liquid_limit import DriedLiquidLimit, LiquidLimit
from .limits.plastic_limit import PlasticLimit
from .phases.density import Density
from .phases.loss_on_ignition import LossOnIgnition
from .phases.organic_matter import OrganicMatter
from .phases.particle_density import ParticleDensity
from .phases.water_content import WaterContent
from .strength.cbr import Cbr
from .strength.effective_triaxial import EffectiveTriaxial
from .strength.oedometer import Oedometer
from .strength.shear_box import ShearBox
from .strength.triaxial import Triaxial
from .strength.vane import Vane

METHODS: dict[str, Method] = {
    method.key: method
    for method in (
        WaterContent(),
        Density(),
        ParticleDensity(),
        Sieving(),
        Hydrometer(),
        Pipette(),
        LiquidLimit(),
        PlasticLimit(),
        DriedLiquidLimit(),
        Compaction(),
        FieldDensity(),
        Triaxial(),
        EffectiveTriaxial(),
        ShearBox(),
        Vane(),
        Cbr(),
        Oedometer(),
        LossOnIgnition(),
        OrganicMatter(),
    )
}
REFERRED_TO = {method.refers_to for method in METHODS.values() if method.refers_to}


def bench_methods() -> dict[str, Method]:
    """Return the methods that can be scheduled, by key."""
    return {key: method for key, method in METHODS.items() if not method.is_only_reported}


@cache
def as_reported(method: Method) -> Reported:
    """Return the variety of a method that holds another laboratory's figures."""
    return (method.reported_as or Reported)(method)


def method_of(test: Test) -> Method:
    """Return the method that evaluates a test, whether the test is ours or was imported."""
    method = METHODS[test.method]
    return as_reported(method).given(test.options) if test.source else method


def methods_giving(aspect: Aspect) -> list[str]:
    return [key for key, method in METHODS.items() if method.gives is aspect]
