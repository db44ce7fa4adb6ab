// Runs the start of a plan on one compute thread, coordinator and all. A small job ends here, at the cost of two
// messages. Any other is suspended, and goes on from its checkpoint as it would after any move.
import { setImmediate as nextTurn } from "node:timers/promises";
import { addTally, emptyTally } from "../method-runtime/tally.js";
import { encode } from "../platform/codec.js";
import { coordinate } from "./coordinator.js";
import type { FromCoordinator, ToCoordinator, Trial, Tried } from "./messages.js";
import type { Served } from "./threads.js";
import type { OrderServer, WireOrder } from "./wire.js";

export async function runTrial({ plan, milliseconds }: Trial, server: OrderServer): Promise<Served> {
  const start = performance.now();
  const tally = emptyTally();
  const unitMs = new Map<string, number>();
  let tell: (message: ToCoordinator) => void = () => undefined;
  let line: Promise<void> = Promise.resolve();
  let isOver = false;
  let tried: Tried | null = null;

  const carry = async (id: number, order: WireOrder): Promise<void> => {
    // As between two messages of a real port, all that the last reply set off is done first.
    await nextTurn();
    if (isOver) return;
    const units = order.to - order.from;
    isOver = performance.now() - start + units * (unitMs.get(order.task) ?? 0) > milliseconds;
    if (isOver) return tell({ type: "interrupt", reason: "suspended" });
    const { reply, completed } = await server.serve(order);
    if (completed) {
      addTally(tally, completed.tally);
      unitMs.set(order.task, completed.milliseconds / units);
    }
    tell({ type: "reply", id, reply, slots: 1 });
  };
  let hasBug = false;
  const port = {
    on: (_event: "message", listener: typeof tell) => (tell = listener),
    postMessage(message: FromCoordinator): void {
      if (message.type === "order") line = line.then(() => carry(message.id, message.order));
      // A bug is left to be met again where it will be logged.
      hasBug ||= message.type === "bug";
      if (message.type === "ending" && !hasBug) tried = { ending: message.ending, progress: message.progress };
    },
  };
  await coordinate({ plan, checkpoint: null, seconds: 0, slots: 1, checkpointMs: Infinity, port });
  isOver = true;
  await line;
  return { reply: encode({ tried }), completed: { tally, milliseconds: performance.now() - start } };
}
