// A primary and its replica on loopback, which can change places.
import { Cluster, type Spawned, freePort, until } from "./cluster.js";

export interface Member {
  /** Holds its folder and its socket. */
  home: Cluster;
  port: number;
  server: Spawned;
}

export class Replicated {
  private constructor(
    public primary: Member,
    public replica: Member,
    private readonly flags: string[],
  ) {}

  /** The first primary is the cluster's own Redis. */
  static async start(cluster: Cluster, ...flags: string[]): Promise<Replicated> {
    const shared = [...flags, "--bind", "127.0.0.1", "--repl-diskless-sync-delay", "0"];
    const member = async (home: Cluster, ...rest: string[]): Promise<Member> => {
      const port = await freePort();
      return { home, port, server: await home.redis(...shared, "--port", String(port), ...rest) };
    };
    const primary = await member(cluster);
    const replica = await member(new Cluster(), "--replicaof", "127.0.0.1", String(primary.port));
    const pair = new Replicated(primary, replica, shared);
    await pair.inStep();
    return pair;
  }

  async restartPrimary(): Promise<void> {
    const { primary } = this;
    primary.server = await primary.home.redis(...this.flags, "--port", String(primary.port));
  }

  /** As an operator would. It loses no write, and closes no client's connection. */
  async failOver(): Promise<void> {
    const { primary, replica } = this;
    await this.inStep();
    await primary.home.inRedis((redis) => redis.call("FAILOVER"));
    await until("the failover", () => this.says(primary, /role:slave[^]*master_failover_state:no-failover/));
    [this.primary, this.replica] = [replica, primary];
  }

  async close(): Promise<void> {
    await Promise.all([this.primary.home.close(), this.replica.home.close()]);
  }

  private async inStep(): Promise<void> {
    await until("the replica", () => this.says(this.primary, /state=online,offset=\d+,lag=[01]\b/));
    await until("the replica's link", () => this.says(this.replica, /master_link_status:up/));
    // After a full copy, a replica has nothing on disk until it has rewritten its file.
    await until("the replica's file", () =>
      this.says(this.replica, /aof_rewrite_in_progress:0\s+aof_rewrite_scheduled:0/),
    );
  }

  private async says({ home }: Member, pattern: RegExp): Promise<boolean> {
    return pattern.test(await home.inRedis((redis) => redis.info()));
  }
}
