import { request } from "node:http";
import { Cluster } from "../../scripts/cluster.js";
import { DEFAULT_LIMITS } from "../../src/jobs/limits.js";
import { formatCount } from "../../src/platform/phrases.js";
import { Random } from "../../src/stats/random/random.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { type Row, type Suite, atMost, formatSeconds, medianSeconds } from "../suite.js";

function files(count: number): Record<string, string> {
  const random = new Random(keyFromSeed("tables"));
  const rows = Array.from({ length: count }, (_, i) => [i, Number(random.normal().toFixed(6)), random.poisson(20)]);
  const csv = `time,level,count\n${rows.join("\n")}\n`;
  return {
    CSV: csv,
    "CSV with semicolons and decimal commas": csv.replaceAll(",", ";").replaceAll(".", ","),
    JSON: JSON.stringify(rows),
  };
}

async function upload(url: string, body: string, count: number): Promise<void> {
  const reply = (await (await fetch(`${url}/v1/datasets`, { method: "POST", body })).json()) as { rows?: number };
  if (reply.rows !== count) throw new Error(`The table was not read: ${JSON.stringify(reply)}`);
}

/** Announces a body past the limit, and waits for the refusal. */
function offerTooMuch(url: string): Promise<void> {
  const headers = { "content-length": 1e6 * DEFAULT_LIMITS.maxDatasetMb + 1 };
  return new Promise((resolve, reject) => {
    const sent = request(`${url}/v1/datasets`, { method: "POST", headers, agent: false }, ({ statusCode }) => {
      sent.destroy();
      if (statusCode === 413) resolve();
      else reject(new Error(`The answer was ${statusCode}`));
    });
    sent.on("error", reject).write("1\n");
  });
}

export const suite: Suite = {
  title: "Reading tables",
  method: "From the request to the reply of POST /v1/datasets, the median of three.",
  async run({ quick }) {
    const count = quick ? 10_000 : 1e6;
    const cluster = new Cluster();
    const row = (workload: string, seconds: number, most: number): Row => ({
      workload,
      ours: formatSeconds(seconds),
      beside: "",
      ...atMost(seconds, most, "s"),
    });
    try {
      await cluster.redis();
      const { url } = await cluster.api();
      const rows: Row[] = [];
      for (const [form, text] of Object.entries(files(count)))
        rows.push(
          row(
            `${formatCount(count)} rows of 3 columns, ${form}`,
            await medianSeconds(() => upload(url, text, count)),
            5,
          ),
        );
      return [...rows, row("Refusing a file past the limit", await medianSeconds(() => offerTooMuch(url)), 1)];
    } finally {
      await cluster.close();
    }
  },
};
