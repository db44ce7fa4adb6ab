// Work on a job's draws is done on a thread, which keeps the API's event loop free.
import { Piscina } from "piscina";
import { packagePath } from "../platform/package.js";
import type { Marginal } from "./marginals.js";
import type { PanelSet } from "./panels/panel.js";
import type { Report } from "./report/page.js";

/** A result and its draws as the store holds them. */
export interface Stored {
  result: string;
  draws: Uint8Array;
}

export class Renderer {
  private readonly pool: Piscina<Stored, unknown> = new Piscina<Stored, unknown>({
    filename: packagePath("dist", "report-thread.js"),
    minThreads: 0,
    maxThreads: 2,
    idleTimeout: 300_000,
    recordTiming: false,
  }).on("error", () => undefined);

  async report(stored: Stored): Promise<Report> {
    return (await this.pool.run(stored, { name: "report" })) as Report;
  }

  async marginals(stored: Stored): Promise<Marginal[]> {
    return (await this.pool.run(stored, { name: "marginals" })) as Marginal[];
  }

  async panels(stored: Stored): Promise<PanelSet[]> {
    return (await this.pool.run(stored, { name: "panels" })) as PanelSet[];
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}
