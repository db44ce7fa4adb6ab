"""Simulates duckweed.csv, the data of the tutorial, with rates 0.24, 0.32 and 0.18 and a capacity of 400."""

from pathlib import Path

import numpy as np
import pandas as pd

rng = np.random.default_rng(1)
rates = {"shade": 0.24, "sun": 0.32, "cold": 0.18}
days = np.array([0, 2, 4, 7, 9, 11, 14, 16, 18])
table = pd.concat(
    pd.DataFrame({
        "date": pd.Timestamp("2024-05-06") + pd.to_timedelta(days, unit="D"),
        "tank": tank,
        "fronds": pd.array(rng.poisson(400 / (1 + 39 * np.exp(-rate * days))), "Int64"),
    })
    for tank, rate in rates.items()
)
table.iloc[[4, 14, 15, 25], 2] = pd.NA
table.to_csv(Path(__file__).with_name("duckweed.csv"), index=False)
