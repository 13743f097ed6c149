"""The budget's six fluxes: their names, signs and units, their sum, and a hash of their figures."""

import hashlib

import pandas as pd

CO2_PER_CARBON = 3.664
# How many of each unit make one GtC.
UNITS = {"GtC": 1.0, "GtCO2": CO2_PER_CARBON, "MtC": 1000.0, "MtCO2": 1000 * CO2_PER_CARBON}
# The sign with which each flux enters the imbalance (equation 2.1).
SIGNS = {
    "fossil": 1,
    "land_use": 1,
    "atmosphere": -1,
    "ocean": -1,
    "land": -1,
    "carbonation": -1,
}
FLUXES = list(SIGNS)
FLUX_NAMES = {
    "fossil": "fossil emissions",
    "land_use": "land-use emissions",
    "atmosphere": "atmospheric growth",
    "ocean": "ocean sink",
    "land": "land sink",
    "carbonation": "cement carbonation",
    "imbalance": "budget imbalance",
}

# A table carries its fingerprint under one of these keys, so that a later change shows.
AS_STORED, AS_IN_ITS_FILE = "gcbmonitor.fingerprint", "gcbmonitor.fingerprint-in-file"


def imbalance_of(fluxes: pd.DataFrame) -> pd.Series:
    """Equation 2.1: emissions minus sinks, the remainder that closes the budget of equation 1.1."""
    total = sum(sign * fluxes[flux].to_numpy(dtype=float) for flux, sign in SIGNS.items())
    return pd.Series(total, fluxes.index)


def fingerprint(fluxes: pd.DataFrame) -> str:
    """A hash of the figures and not of the file, so that line endings do not matter."""
    figures = fluxes[FLUXES].to_numpy(dtype="<f8") + 0.0  # adding 0.0 turns -0.0 into 0.0
    return hashlib.sha256(figures.tobytes()).hexdigest()


def is_unchanged(fluxes: pd.DataFrame, since: str) -> bool:
    """`since` is AS_STORED or AS_IN_ITS_FILE."""
    return bool(fluxes.attrs.get(since) == fingerprint(fluxes))
