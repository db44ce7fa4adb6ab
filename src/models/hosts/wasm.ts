import { LRUCache } from "lru-cache";
import { JobError, messageOf } from "../../platform/errors.js";
import { counted, quoted } from "../../platform/phrases.js";
import { Heap } from "../../stats/numerics/kernel.js";
import { type Rows, makeRows } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import type { StreamKey } from "../../stats/random/streams.js";
import type { DataBatch } from "../../stats/samples/summaries.js";
import {
  type ConfigValue,
  type Model,
  type ModelBinding,
  type SimulatedBatch,
  type TermSelection,
  hasVariableLength,
  strideOf,
} from "../model.js";
import { PAGE_BYTES, withLimits } from "../wasm-binary.js";
import type { ModelExports } from "../wasm-interface.js";
import type { Pulse } from "./pulse.js";

const DEFAULT_TIMEOUT_SECONDS = 30;
/** A batch of this many values stays in the processor's cache between simulating and summarising. */
const BATCH_VALUES = 16_384;
const MEMORY_STEP_MB = 256;
const MOST_SUMMARIES = 10_000;

const modules: LRUCache<string, WebAssembly.Module> = new LRUCache({ max: 32 });

function asNumbers(value: ConfigValue): number[] {
  if (typeof value === "string") return value.split("").map((unit) => unit.charCodeAt(0));
  return Array.isArray(value) ? value.flat() : [Number(value)];
}

/** Two for each covariate: its labels, each after its length, and its first date. Null where it has no such thing. */
function labelSlots({ definition, codings = {} }: ModelBinding): (number[] | null)[] {
  const byName = new Map(Object.entries(codings));
  return (definition.manifest.covariates ?? []).flatMap((name) => {
    const coding = byName.get(name);
    if (!coding || "origin" in coding) return [null, coding ? asNumbers(coding.origin) : null];
    return [coding.levels.flatMap((level) => [level.length, ...asNumbers(level)]), null];
  });
}

function inputSlots(binding: ModelBinding): ArrayLike<number>[] {
  return [
    [binding.rows, binding.columns.length, binding.parameterCount],
    binding.observed?.values ?? [],
    binding.design.values,
    ...binding.covariates,
    ...Object.keys(binding.definition.manifest.config ?? {}).map((name) => asNumbers(binding.config[name])),
  ];
}

/** Room for the job's data eight times over, in steps so that jobs of like size share a compiled module. */
function memoryLimitMb(binding: ModelBinding): number {
  const values = inputSlots(binding).reduce((total, { length }) => total + length, strideOf(binding));
  return Math.min(4096, MEMORY_STEP_MB * (1 + Math.round((64 * values) / 2 ** 20 / MEMORY_STEP_MB)));
}

function compiled(id: string, wasm: Uint8Array, limitMb: number): WebAssembly.Module {
  const key = `${id} ${limitMb}`;
  const module = modules.get(key) ?? new WebAssembly.Module(withLimits(wasm, (limitMb * 2 ** 20) / PAGE_BYTES));
  modules.set(key, module);
  return module;
}

type Area = "key" | "thetas" | "data" | "lengths" | "out" | "rows" | "weights";

export class WasmModel implements Model {
  readonly batchLimit: number;
  private readonly exports: ModelExports;
  private readonly heap: Heap;
  private readonly areas: Map<Area, { address: number; size: number }> = new Map();
  private readonly stride: number;
  private summaryWidth: number | undefined;

  constructor(
    private readonly binding: ModelBinding,
    wasm: Uint8Array,
    private readonly pulse: Pulse,
  ) {
    const { id, manifest } = binding.definition;
    this.stride = strideOf(binding);
    this.batchLimit = clamp(Math.floor(BATCH_VALUES / this.stride), 1, 1024);
    this.summaryWidth = manifest.summaryNames?.length;
    const module = compiled(id, wasm, memoryLimitMb(binding));
    this.exports = this.guarded(() => new WebAssembly.Instance(module).exports as unknown as ModelExports);
    this.heap = new Heap({ memory: this.exports.memory, allocate: (bytes) => this.allocate(bytes) });
    this.guarded(() => {
      this.exports._initialize?.();
      if (this.exports.posterity_abi() !== 1) throw new Error("its posterity_abi does not return 1");
      [...inputSlots(binding), ...labelSlots(binding)].forEach(
        (values, slot) => values && this.exports.set_input?.(slot, this.heap.put(values), values.length),
      );
      this.exports.setup?.();
    });
  }

  simulate(thetas: Rows, key: StreamKey, first: number): Promise<SimulatedBatch> {
    const { heap, stride } = this;
    const { count } = thetas;
    return this.answer(() => {
      const keyAt = this.area("key", 2);
      const out = this.area("data", count * stride);
      const lengths = this.area("lengths", count) / 4;
      const thetasAt = this.write("thetas", thetas.values);
      heap.ints.set(key, keyAt / 4);
      heap.ints.fill(hasVariableLength(this.binding) ? 0 : stride, lengths, lengths + count);
      this.exports.simulate(thetasAt, count, keyAt, first, out, stride, 4 * lengths);
      return { values: heap.view(out, count * stride), stride, lengths: heap.ints.slice(lengths, lengths + count) };
    });
  }

  summarize(batch: DataBatch): Promise<Rows> {
    const { heap } = this;
    const count = batch.lengths.length;
    return this.answer(() => {
      // The batch may be a view of this memory, which must not grow before it is read.
      const data = this.write("data", batch.values);
      const room = (this.summaryWidth ?? MOST_SUMMARIES) + 1;
      const out = this.area("out", count * room);
      const lengths = this.area("lengths", count) / 4;
      heap.ints.set(batch.lengths, lengths);
      this.exports.summarize(data, batch.stride, 4 * lengths, count, out, room);

      const widths = heap.ints.subarray(lengths, lengths + count);
      const width = (this.summaryWidth ??= widths.find((length) => length >= 0)) ?? 0;
      const rows = makeRows(count, width);
      const doubles = heap.doubles;
      for (let i = 0; i < count; i++) {
        if (widths[i] >= 0 && widths[i] !== width) {
          throw new JobError(
            "wrong-shape",
            `The model's summarize gave ${counted(widths[i], "value")} where ${width} were expected. Return the same number each time, one for each of summaryNames.`,
          );
        }
        for (let j = 0; j < width; j++)
          rows.values[i * width + j] = widths[i] < 0 ? NaN : doubles[out / 8 + i * room + j];
      }
      return rows;
    });
  }

  logLikelihood(theta: Float64Array, selection: TermSelection = {}): Promise<number> {
    const { heap, exports } = this;
    const { module, rows = { from: 0, to: this.binding.rows }, weights, terms, gradient } = selection;
    return this.answer(() => {
      const listed = rows instanceof Int32Array;
      const [first, count] = listed ? [0, rows.length] : [rows.from, rows.to - rows.from];
      const rowsAt = listed ? this.area("rows", count) : 0;
      if (listed) heap.ints.set(rows, rowsAt / 4);
      const weightsAt = weights ? this.write("weights", weights) : 0;
      const thetaAt = this.write("thetas", theta);
      const out = this.area("out", Math.max(terms ? count : 0, theta.length));
      const addTo = (sums: Float64Array): void => {
        const doubles = heap.doubles;
        for (let i = 0; i < sums.length; i++) sums[i] += doubles[out / 8 + i];
      };
      terms?.fill(0);
      gradient?.fill(0);
      let total = 0;
      const last = module ?? (this.binding.definition.manifest.modules?.length ?? 1) - 1;
      for (let part = module ?? 0; part <= last; part++) {
        total += exports.log_likelihood(thetaAt, part, rowsAt, first, count, weightsAt, terms ? out : 0);
        if (terms) addTo(terms);
        if (!gradient) continue;
        exports.gradient(thetaAt, part, rowsAt, first, count, weightsAt, out);
        addTo(gradient);
      }
      return total;
    });
  }

  estimatingFunction(theta: Float64Array, data: Float64Array): Promise<Rows> {
    const count = data.length / this.binding.columns.length;
    const width = this.binding.definition.manifest.equations ?? this.binding.parameterCount;
    return this.answer(() => {
      const dataAt = this.write("data", data);
      const out = this.area("out", count * (width + 1));
      const written = this.exports.estimating_function(
        this.write("thetas", theta),
        dataAt,
        data.length,
        count,
        out,
        count * (width + 1),
      );
      if (written !== count * width) {
        throw new JobError(
          "wrong-shape",
          `The model's estimatingFunction gave ${counted(written, "value")} for ${counted(count, "row")}, not ${width} for each. Set equations in its manifest.`,
        );
      }
      return { values: this.heap.take(out, written), count, width };
    });
  }

  close(): void {
    this.areas.clear();
  }

  private allocate(bytes: number): number {
    const address = this.exports.allocate(bytes) >>> 0;
    if (address > 0 && address % 8 === 0 && address + bytes <= this.exports.memory.buffer.byteLength) return address;
    throw new Error(`its allocate gave no room for ${counted(bytes, "byte")} at a nonzero multiple of 8`);
  }

  /** The model never frees what the host allocates, so each area is reused, and doubles when it is too small. */
  private area(name: Area, size: number): number {
    let area = this.areas.get(name);
    if (!area || area.size < size) {
      const grown = Math.max(size, 2 * (area?.size ?? 1));
      area = { address: this.heap.room(grown), size: grown };
      this.areas.set(name, area);
    }
    return area.address;
  }

  private write(name: Area, values: Float64Array): number {
    const address = this.area(name, values.length);
    this.heap.doubles.set(values, address / 8);
    return address;
  }

  private answer<T>(call: () => T): Promise<T> {
    return Promise.resolve(this.guarded(call));
  }

  private guarded<T>(call: () => T): T {
    const { manifest } = this.binding.definition;
    this.pulse.enter(manifest.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS);
    try {
      return call();
    } catch (error) {
      if (error instanceof JobError) throw error;
      throw new JobError(
        "model-crashed",
        `Model ${quoted(manifest.name)} crashed: ${this.abortMessage() || this.trapMessage(error)}. Mend the model; to mark one simulation as failed, return NaN.`,
      );
    } finally {
      this.pulse.leave();
    }
  }

  private trapMessage(error: unknown): string {
    const message = messageOf(error);
    if (message === "unreachable")
      return `it trapped, as it does when it asks for more than its ${memoryLimitMb(this.binding)} MB of memory`;
    return /call stack/.test(message) ? "its recursion went too deep" : message;
  }

  private abortMessage(): string {
    try {
      const bytes = new Uint8Array(this.exports.memory.buffer)
        .subarray(this.exports.error_message?.() ?? Infinity)
        .subarray(0, 1000);
      return new TextDecoder().decode(bytes.subarray(0, Math.max(0, bytes.indexOf(0))));
    } catch {
      return "";
    }
  }
}
