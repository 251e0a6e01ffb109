"""The test methods. Entry forms, review, history, reports and export all work from this list."""

from .base import Method
from .density import Density
from .particle_density import ParticleDensity
from .water_content import WaterContent

METHODS: dict[str, Method] = {
    method.key: method for method in (WaterContent(), Density(), ParticleDensity())
}
