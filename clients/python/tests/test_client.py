"""Against the service at POSTERITY_URL, which .ci/packages starts."""

import os
import threading
import unittest
import urllib.request
from http.server import BaseHTTPRequestHandler, HTTPServer

import pandas as pd
from scipy import stats

import posterity

JOB = {"model": "normal", "data": [1.2, 0.4], "method": {"name": "abc-rejection", "simulations": 2000}}


@unittest.skipUnless("POSTERITY_URL" in os.environ, "There is no service.")
class Service(unittest.TestCase):
    def test_models_data_sets_and_jobs(self):
        client = posterity.Client()
        model = client.upload_model({**client.model("normal"), "name": "mine"})
        self.assertIn("mine", [it["name"] for it in client.models()])
        table = client.upload_dataset(pd.DataFrame({"y": [1.2, 0.4, 2.1, 1.7, 0.9]}))
        fit = client.fit(model=model["id"], dataset=table["id"], prior={"mu": stats.norm(0, 2), "sigma": 1}, seed=1)
        self.assertAlmostEqual(fit.draws["mu"] @ fit.draws["weight"], 6.3 / 5.25, delta=0.06)
        self.assertEqual(len(client.predict(fit, rows=7, draws=20).bands()), 7)
        client.delete(fit.id)
        client.delete_dataset(table["id"])
        client.delete_model("mine")
        self.assertNotIn(fit.id, [job["id"] for job in client.jobs()])
        self.assertNotIn(table["id"], [it["id"] for it in client.datasets()])

    def test_refusals(self):
        self.assertEqual(posterity.Client(key="wrong").access(), {"allowed": False})
        with self.assertRaisesRegex(posterity.ServiceError, "POSTERITY_API_KEY"):
            posterity.Client(key="wrong").submit(JOB)
        with self.assertRaisesRegex(posterity.InvalidJob, "^model: A function"):
            posterity.Client().submit(JOB, model=lambda theta: 1)

    def test_a_lost_reply_makes_no_second_job(self):
        direct, seen = posterity.Client(), []

        class Proxy(BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers["Content-Length"]))
                headers = {name: value for name, value in self.headers.items() if name != "Host"}
                with urllib.request.urlopen(urllib.request.Request(direct.url + self.path, body, headers)) as reply:
                    seen.append(reply.read())
                if len(seen) > 1:
                    self.wfile.write(b"HTTP/1.0 %d -\r\n\r\n%s" % (503 if len(seen) == 2 else 202, seen[-1]))

        with HTTPServer(("127.0.0.1", 0), Proxy) as proxy:
            threading.Thread(target=proxy.serve_forever, daemon=True).start()
            id = posterity.Client(f"http://127.0.0.1:{proxy.server_port}").submit(JOB, labels=["lost"])["id"]
            proxy.shutdown()
        self.assertEqual((len(seen), [job["id"] for job in direct.jobs(label="lost")]), (3, [id]))
        self.assertEqual(direct.wait(id)["state"], "succeeded")
