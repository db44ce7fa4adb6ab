"""The tutorial, from its page and in a Jupyter kernel. With TUTORIAL_PLOTS=1 it also redraws the page's plots."""

import os
import re
import shutil
import tempfile
import unittest
from pathlib import Path

import matplotlib.pyplot as plt
import nbclient
import nbformat
import numpy as np
from scipy import special, stats

ROOT = Path(__file__).resolve().parents[3]


def exact_moments(counts):
    """On a grid. Given the capacity, the tanks are independent."""
    capacity, rate = np.meshgrid(np.linspace(250, 700, 400), np.linspace(0.1, 0.45, 700), indexing="ij")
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
    def setUp(self):
        self.folder = tempfile.mkdtemp()
        self.addCleanup(shutil.rmtree, self.folder)
        self.addCleanup(os.chdir, os.getcwd())
        shutil.copy(ROOT / "examples/tutorial/duckweed.csv", self.folder)
        os.chdir(self.folder)

    def test_page_gives_the_exact_posterior(self):
        plt.switch_backend("agg")
        names = {}
        for block in re.findall(r"^```python\n(.*?)^```", (ROOT / "docs/tutorial.md").read_text(), re.S | re.M):
            exec(block, names)
        if os.environ.get("TUTORIAL_PLOTS"):
            for number, name in enumerate(("prior", "fit", "forecast"), 1):
                plt.figure(number).savefig(ROOT / f"docs/{name}.png", dpi=100)
        self.assertEqual(names["fit"].verdict, "sound")
        summary = names["fit"].summary()
        for name, mean, sd in exact_moments(names["counts"]):
            error = 4 / np.sqrt(summary.ess[name])
            self.assertAlmostEqual((summary["mean"][name] - mean) / sd, 0, delta=error, msg=name)
            self.assertAlmostEqual(summary.sd[name] / sd, 1, delta=error, msg=name)
        self.assertEqual(names["curves"][["date", "tank"]].values.tolist(), names["future"].values.tolist())

    def test_notebook_runs_and_shows_the_report(self):
        notebook = nbformat.read(ROOT / "examples/tutorial/tutorial.ipynb", 4)
        notebook.cells.append(nbformat.v4.new_code_cell("fit"))
        nbclient.NotebookClient(notebook, timeout=900, startup_timeout=300).execute()
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        printed = "".join(output.get("text", "") for output in outputs)
        self.assertIn("Verdict: sound", printed)
        self.assertRegex(printed, r"\[#+ *\] \d+%")
        self.assertEqual(sum("image/png" in output.get("data", {}) for output in outputs), 3)
        self.assertRegex(outputs[-1]["data"]["text/html"], r"(?s)^<iframe.*capacity")
