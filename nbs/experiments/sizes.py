"""How the experiment notebooks choose their size, and keep their paper-size tables."""

import configparser
import os
from ast import literal_eval
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parents[2]
SIZE = os.environ.get("GWQUANT_SIZE", "quick")


def arguments(experiment: str) -> dict[str, object]:
    """The experiment's arguments at the chosen size, from settings.ini."""
    settings = configparser.ConfigParser()
    settings.read(ROOT / "settings.ini", encoding="utf-8")
    return {key: literal_eval(value) for key, value in settings[f"{experiment}.{SIZE}"].items()}


def kept(name: str, fresh: pd.DataFrame | None = None) -> pd.DataFrame:
    """The stored table. At paper size, `fresh` replaces it first."""
    path = ROOT / "nbs" / "results" / f"{name}.csv"
    if SIZE == "paper" and fresh is not None:
        fresh.to_csv(path, index=False, float_format="%.5g")
    return pd.read_csv(path)
