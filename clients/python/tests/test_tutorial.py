"""The tutorial, whose page and notebook hold the same code, in a Jupyter kernel. TUTORIAL_PLOTS=1 redraws its plots."""

import base64
import os
import re
import shutil
import tempfile
import unittest
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pandas as pd
from scipy import special, stats

import posterity

ROOT = Path(__file__).resolve().parents[3]


def exact_moments(counts):
    """On a grid. Given the capacity, the tanks are independent."""
    capacity, rate = np.meshgrid(np.linspace(250, 700, 150), np.linspace(0.1, 0.45, 350), indexing="ij")
    logs = {}
    for tank, rows in counts.assign(day=(counts["date"] - counts["date"].min()).dt.days).dropna().groupby("tank"):
        means = capacity[..., None] / (1 + (capacity[..., None] / 10 - 1) * np.exp(-rate[..., None] * rows.day.values))
        logs[tank] = (rows.fronds.values * np.log(means) - means).sum(-1) + stats.lognorm(0.5, scale=0.25).logpdf(rate)
    marginal = special.softmax(sum(special.logsumexp(log, axis=1) for log in logs.values()))
    for tank, log in logs.items():
        weights = special.softmax(log, axis=1) * marginal[:, None]
        for name, values in ((f"rate[{tank}]", rate), ("capacity", capacity)):
            mean = np.sum(weights * values)
            yield name, mean, np.sqrt(np.sum(weights * (values - mean) ** 2))


class Tutorial(unittest.TestCase):
    def test_it_gives_the_exact_posterior_its_plots_and_the_report(self):
        notebook = nbformat.read(ROOT / "examples/tutorial/tutorial.ipynb", 4)
        blocks = re.findall(r"^```python\n(.*?)\n```", (ROOT / "docs/tutorial.md").read_text(), re.S | re.M)
        self.assertEqual([cell.source for cell in notebook.cells if cell.cell_type == "code"], blocks)
        check = 'assert curves[["date", "tank"]].values.tolist() == future.values.tolist()\nfit'
        notebook.cells.append(nbformat.v4.new_code_cell(check))
        with tempfile.TemporaryDirectory() as folder:
            counts = pd.read_csv(shutil.copy(ROOT / "examples/tutorial/duckweed.csv", folder), parse_dates=["date"])
            nbclient.NotebookClient(notebook, timeout=900, startup_timeout=300).execute(cwd=folder)
            summary = posterity.load(Path(folder, "duckweed.fit")).summary()
        for name, mean, sd in exact_moments(counts):
            error = 4 / np.sqrt(summary.ess[name])
            self.assertAlmostEqual((summary["mean"][name] - mean) / sd, 0, delta=error, msg=name)
            self.assertAlmostEqual(summary.sd[name] / sd, 1, delta=error, msg=name)

        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        printed = "".join(output.get("text", "") for output in outputs)
        self.assertIn("Verdict: sound", printed)
        self.assertRegex(printed, r"\[#+ *\] \d+%")
        self.assertRegex(outputs[-1]["data"]["text/html"], r"(?s)^<iframe.*capacity")
        plots = [output["data"]["image/png"] for output in outputs if "image/png" in output.get("data", {})]
        self.assertEqual(len(plots), 3)
        if os.environ.get("TUTORIAL_PLOTS"):
            for name, plot in zip(("prior", "fit", "forecast"), plots):
                (ROOT / f"docs/{name}.png").write_bytes(base64.b64decode(plot))
