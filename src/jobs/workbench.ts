// A body of a few bytes can name a data set of hundreds of megabytes, and planning holds several copies of it.
// So submissions that read stored data take turns, from their first reading until they are stored.
import type { Sources } from "./planner.js";
import { Turns } from "./uploads/turns.js";

export class Workbench {
  private readonly turns: Turns = new Turns(Infinity);

  async use<T>(owner: string, { models, ...readers }: Sources, work: (sources: Sources) => Promise<T>): Promise<T> {
    let leave = (): void => undefined;
    const left = new Promise<void>((resolve) => (leave = resolve));
    let turn: Promise<void> | undefined;
    const enter = (): Promise<void> =>
      (turn ??= new Promise((entered) => {
        void this.turns.take(owner, () => {
          entered();
          return left;
        });
      }));
    const inTurn = Object.entries(readers).map(([name, read]: [string, (id: string) => Promise<unknown>]) => [
      name,
      (id: string) => enter().then(() => read(id)),
    ]);
    return work({ models, ...Object.fromEntries(inTurn) } as Sources).finally(leave);
  }
}
