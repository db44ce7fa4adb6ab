"""Functions fitted through the real command."""

import os
import re
import signal
import subprocess
import sys
import tempfile
import time
import traceback
import unittest
import warnings
from pathlib import Path

import numpy as np
from scipy import stats

import posterity

Y = np.array([1.2, 0.4, 2.1, 1.7, 0.9])
PRIOR = {"mu": stats.norm(0, 2)}
MEAN, SD = Y.sum() / 5.25, 5.25**-0.5
QUICK = {"method": {"name": "abc-rejection", "keep": 400, "adjust": "linear"}, "budget": {"simulations": 3000}}

ENDLESS = """
import os, posterity
def simulate(theta, rng):
    return [rng.normal(theta["mu"])]
fit = posterity.fit(simulate, {"mu": {"dist": "normal", "mean": 0, "sd": 1}}, [1], threads=2, progress=True,
                    method={"name": "abc-rejection", "simulations": 10**9, "keep": 100})
print(fit.result["stopReason"], len(fit.draws["mu"]))
"""


def processes_in(folder):
    """Those that were started with this as their temporary folder, and their forks."""
    found = []
    for path in Path("/proc").glob("[0-9]*/environ"):
        try:
            found += [path.parent.name] if f"TMPDIR={folder}".encode() in path.read_bytes() else []
        except OSError:
            pass
    return found


class Fit(unittest.TestCase):
    def assert_exact(self, fit):
        mu, weight = fit.draws["mu"], fit.draws["weight"]
        mean, error = np.average(mu, weights=weight), 4 / np.sqrt(fit.result["parameters"][0]["ess"])
        self.assertAlmostEqual((mean - MEAN) / SD, 0, delta=error)
        self.assertAlmostEqual(np.sqrt(np.average((mu - mean) ** 2, weights=weight)) / SD, 1, delta=error / 2**0.5)

    def test_a_closure_is_fitted_saved_continued_and_seen_to_change(self):
        noise = [1.0]

        def simulate(theta, rng):
            return rng.normal(theta["mu"], noise[0], len(Y))

        fit = posterity.fit(simulate, prior=PRIOR, data=Y, summaries=np.mean, seed=1, threads=2, **QUICK)
        self.assert_exact(fit)
        self.assertRegex(repr(fit), r"\nmu +1\.\d\d +0\.\d\d ")
        with tempfile.TemporaryDirectory() as folder:
            fit.save(Path(folder, "fit"))
            loaded = posterity.load(Path(folder, "fit"), simulate, summaries=np.mean)
        self.assertTrue(loaded.to_pandas().equals(fit.to_pandas()))
        with warnings.catch_warnings():
            warnings.filterwarnings("error", ".*model-differs")
            more = loaded.continue_fit(budget={"simulations": 1000})
        self.assert_exact(more)
        self.assertGreater(more.result["details"]["keptSimulations"], 3500)
        noise[0] = 2
        with self.assertWarnsRegex(posterity.PosterityWarning, "no longer gives") as caught:
            more.predict(draws=10)
        self.assertEqual(caught.filename, __file__)

    def test_a_vectorised_function(self):
        def simulate(theta, rng):
            return rng.normal(theta["mu"][:, None], 1, (len(theta["mu"]), 5))

        self.assert_exact(posterity.fit(simulate, PRIOR, Y, vectorised=True, summaries=["mean"], seed=1, **QUICK))

    def test_an_error_has_the_users_traceback(self):
        def faulty(theta, rng):
            return {}["absent"]

        try:
            posterity.fit(faulty, PRIOR, Y)
            self.fail("It was not raised.")
        except KeyError:
            self.assertRegex(traceback.format_exc(), r'in faulty\n +return \{\}\["absent"\]')
        self.assertRaises(ChildProcessError, os.waitpid, -1, os.WNOHANG)

    def test_a_crash_is_raised_or_counted(self):
        def crashing(theta, rng):
            return os.kill(os.getpid(), signal.SIGKILL) if theta["mu"] < -4.5 else [theta["mu"] + rng.normal()]

        job = {"method": {"name": "abc-rejection", "simulations": 400}, "seed": 1}
        with self.assertRaisesRegex(posterity.SimulatorError, "SIGKILL"):
            posterity.fit(crashing, PRIOR, [1], **job)
        with self.assertWarns(posterity.PosterityWarning):
            self.assertIn(posterity.fit(crashing, PRIOR, [1], errors="skip", **job).result["simulations"]["failed"],
                          range(1, 16))

    @unittest.skipUnless(sys.platform == "linux", "It reads /proc.")
    def test_an_interrupt_keeps_the_result_and_no_ending_leaves_a_process(self):
        for ending, expected in ((signal.SIGINT, b"cancelled 100\n"), (signal.SIGKILL, b"")):
            with tempfile.TemporaryDirectory() as folder, subprocess.Popen(
                [sys.executable, "-c", f"import signal; signal.signal(2, signal.default_int_handler){ENDLESS}"],
                env={**os.environ, "TMPDIR": folder}, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
            ) as session:
                while session.poll() is None and not re.search(rb"(\d\d|[5-9]),\d{3} sim", session.stderr.read1()):
                    pass
                self.assertGreater(len(processes_in(folder)), 3)
                session.send_signal(ending)
                self.assertEqual(session.communicate()[0], expected)
                for _ in range(600):
                    time.sleep(0.1 * len(processes_in(folder)[:1]))
                self.assertEqual(processes_in(folder), [])
