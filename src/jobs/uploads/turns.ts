const MOST_WAITING = 32;

export class TooManyWaiting extends Error {}

/** Runs dear work one piece at a time. Each owner has one place in the line, so none can hold up the rest for long. */
export class Turns {
  private line: Promise<unknown> = Promise.resolve();
  private readonly owners: Map<string, { last: Promise<unknown>; waiting: number }> = new Map();

  constructor(private readonly mostWaiting: number = MOST_WAITING) {}

  take<T>(owner: string, work: () => Promise<T>): Promise<T> {
    const own = this.owners.get(owner) ?? { last: Promise.resolve(), waiting: 0 };
    if (own.waiting >= this.mostWaiting)
      throw new TooManyWaiting(`This key already has ${this.mostWaiting} uploads in progress. Wait for them to end.`);
    const done = own.last.then(() => {
      const turn = this.line.then(work);
      this.line = turn.then(ignore, ignore);
      return turn;
    });
    this.owners.set(owner, own);
    own.waiting++;
    own.last = done.then(ignore, ignore).then(() => own.waiting--);
    return done;
  }
}

function ignore(): void {}
