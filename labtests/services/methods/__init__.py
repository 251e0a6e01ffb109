"""The test methods. Entry forms, review, history, reports and export all work from this list."""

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
