"""What needs no command: priors, data and the forms of a function."""

import os
import subprocess
import sys
import unittest
from unittest import mock

import numpy as np
import pandas as pd
from scipy import stats

import posterity
from posterity._priors import plain_priors
from posterity._simulator import _taking
from posterity._values import plain_data


class Values(unittest.TestCase):
    def test_scipy_priors(self):
        for frozen, expected in [
            (stats.norm(1, scale=2), {"dist": "normal", "mean": 1, "sd": 2}),
            (stats.uniform(1, 2), {"dist": "uniform", "low": 1, "high": 3}),
            (stats.loguniform(1, 10), {"dist": "log-uniform", "low": 1, "high": 10}),
            (stats.truncnorm(-1, np.inf, 5, 2), {"dist": "truncated-normal", "mean": 5, "sd": 2, "low": 3}),
            (stats.lognorm(0.5, scale=np.e), {"dist": "log-normal", "meanLog": 1, "sdLog": 0.5}),
            (stats.expon(1, 4), {"dist": "exponential", "rate": 0.25, "shift": 1}),
            (stats.gamma(a=3, scale=2), {"dist": "gamma", "shape": 3, "rate": 0.5}),
            (stats.invgamma(3, 0, 2), {"dist": "inverse-gamma", "shape": 3, "scale": 2}),
            (stats.randint(1, 7), {"dist": "discrete-uniform", "low": 1, "high": 6}),
            (stats.dirichlet([1, 2]), {"dist": "dirichlet", "alpha": [1, 2]}),
            (np.float32(2), {"dist": "constant", "value": 2}),
        ]:
            self.assertEqual(plain_priors({"a": frozen})["a"], expected)

    def test_priors_that_have_no_twin_are_refused(self):
        for given in (stats.gamma(3, 2), stats.beta(1, 1, 0, 5), stats.weibull_min(2), stats.norm([0, 1]), stats.norm):
            with self.assertRaisesRegex(posterity.InvalidJob, "^prior.a"):
                plain_priors({"a": given})

    def test_data(self):
        frame = pd.DataFrame(
            {"site": pd.Categorical(["b", None]), "n": pd.array([None, 2], "Int64")},
            index=pd.DatetimeIndex(["2024-03-01", None], name="day"),
        )
        self.assertEqual(plain_data(frame), {"day": ["2024-03-01T00:00:00", None], "site": ["b", None], "n": [None, 2]})
        self.assertEqual(plain_data(np.ma.array([[1, np.nan], [2, 3]], mask=[[0, 0], [1, 0]])), [[1, None], [None, 3]])
        self.assertEqual(plain_data({"t": np.array(["2024-03-01"], "datetime64[ns]")}), {"t": ["2024-03-01T00:00:00"]})
        with self.assertRaisesRegex(posterity.InvalidJob, "^data.y: .*infinity"):
            plain_data({"y": [np.inf]})

    def test_a_default_argument_is_not_taken_for_the_job(self):
        functions = [lambda t: [t], lambda t, r, n=9: [t, r, n], lambda t, r, j: [t, r, j], lambda t, job: [t, job],
                     lambda t, n=9, rng=None: [t, n, rng]]
        self.assertEqual([_taking(it, ("theta", "rng", "job"))(1, 2, 3) for it in functions],
                         [[1], [1, 2, 9], [1, 2, 3], [1, 3], [1, 9, 2]])

    def test_import_leaves_the_output_alone(self):
        self.assertEqual(subprocess.check_output([sys.executable, "-c", "import posterity; print(1)"]), b"1\n")

    def test_a_missing_command_says_how_to_get_it(self):
        with mock.patch.dict(os.environ, POSTERITY_COMMAND="/no/such/command"):
            with self.assertRaisesRegex(posterity.PosterityError, "npm ci.*POSTERITY_COMMAND"):
                posterity.fit(lambda theta: 1, {"a": stats.norm()}, [1])
