"""Makes random soils from the textbook formulas, so that they do not share the solver's table."""

from fractions import Fraction

from hypothesis import strategies as st

G = Fraction("9.81")


def textbook(gs, e, s, volume):
    w, n = s * e / gs, e / (1 + e)
    rho_d = gs / (1 + e)
    rho_sat = (gs + e) / (1 + e)
    densities = {"": rho_d * (1 + w), "_d": rho_d, "_s": gs, "_sat": rho_sat, "_sub": rho_sat - 1}
    ms = 1000 * rho_d * volume
    return {
        **{"Gs": gs, "e": e, "S": s, "w": w, "n": n, "v": 1 + e, "w_sat": e / gs},
        **{"theta": n * s, "A": n * (1 - s), "Gm": densities[""]},
        **{f"rho{suffix}": rho for suffix, rho in densities.items()},
        **{f"gamma{suffix}": rho * G for suffix, rho in densities.items()},
        **{"V": volume, "Vs": volume * (1 - n), "Vv": volume * n},
        **{"Vw": volume * n * s, "Va": volume * n * (1 - s)},
        **{"Ms": ms, "Mw": ms * w, "M": ms * (1 + w)},
        **{"Ws": ms * G / 1000, "Ww": ms * w * G / 1000, "W": ms * (1 + w) * G / 1000},
    }


def _between(low, high, step):
    return st.integers(low, high).map(lambda count: Fraction(count, step))


soils = st.builds(
    textbook,
    gs=_between(130, 310, 100),
    e=_between(15, 900, 100),
    s=_between(0, 100, 100),
    volume=_between(20, 10**6, 10**6),
)
NAMES = sorted(textbook(Fraction(2), Fraction(1), Fraction(1), Fraction(1)))
subsets = st.lists(st.sampled_from(NAMES), min_size=1, max_size=7, unique=True)
