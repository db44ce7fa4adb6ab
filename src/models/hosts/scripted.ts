// What modules and programs share: parameters by name, answers of loose shape, and failures one by one.
import { JobError } from "../../platform/errors.js";
import { counted, quoted } from "../../platform/phrases.js";
import { type Rows, makeRows, rowOf } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { elementNames } from "../../stats/priors/schema.js";
import type { StreamKey } from "../../stats/random/streams.js";
import type { DataBatch } from "../../stats/samples/summaries.js";
import { maskedCells } from "../mask.js";
import {
  type Model,
  type ModelBinding,
  type SimulatedBatch,
  type TermSelection,
  batchSizeOf,
  levelsOf,
  strideOf,
} from "../model.js";
import { sizeOf } from "../parameters.js";
import { flatNumbers, numbersByName, simulatedNumbers, summaryNumbers } from "./output.js";
import { type Data, type Theta, asData, publicReason, wrongShape } from "./script-values.js";

export const DEFAULT_TIMEOUT_SECONDS = 60;

export type Answer = { data: unknown } | { error: string };

/** A call of one of a model's optional functions. Those that have rows are answered row by row. */
export type Call =
  | { call: "summarize"; data: Data }
  | { call: "logLikelihood" | "gradient"; theta: Theta; rows: number[]; module: number }
  | { call: "estimatingFunction"; theta: Theta; data: Data };

export interface Script {
  /** Simulation i uses stream `first + i` of `key`. */
  simulate(thetas: Theta[], key: StreamKey, first: number): Promise<Answer[]>;
  call(calls: Call[]): Promise<Answer[]>;
  close(): void;
}

const BATCH_VALUES = 262_144;

export class ScriptedModel implements Model {
  readonly batchLimit: number;
  private readonly blocks: { name: string; size: number | null; texts: string[] | undefined }[];
  private readonly elements: string[];
  private readonly masked: ReadonlySet<number>;
  private summaryWidth: number | undefined;

  constructor(
    private readonly binding: ModelBinding,
    private readonly script: Script,
  ) {
    const { parameters, summaryNames } = binding.definition.manifest;
    const fitting = 2 ** Math.floor(Math.log2(BATCH_VALUES / strideOf(binding)));
    this.batchLimit = Math.max(clamp(fitting, 1, 256), batchSizeOf(binding));
    const categories = new Map(Object.entries(binding.categories ?? {}));
    this.blocks = parameters.map(({ name, size }) => ({
      name,
      size: sizeOf(size, binding, binding.config),
      texts: categories.get(name),
    }));
    this.elements = parameters.flatMap(({ name, size }, b) => {
      const labels = typeof size === "object" && "levels" in size && levelsOf(binding, size.levels);
      return elementNames({ name, size: this.blocks[b].size, ...(labels && { labels }) });
    });
    this.masked = new Set(maskedCells(binding));
    this.summaryWidth = summaryNames?.length;
  }

  async simulate(thetas: Rows, key: StreamKey, first: number): Promise<SimulatedBatch> {
    const { count } = thetas;
    const stride = strideOf(this.binding);
    const named = Array.from({ length: count }, (_, i) => this.named(rowOf(thetas, i)));
    const values = new Float64Array(count * stride);
    const lengths = new Int32Array(count).fill(-1);
    const reasons = new Map<number, string>();
    let isFlat = false;
    (await this.script.simulate(named, key, first)).forEach((answer, i) => {
      if ("error" in answer) {
        reasons.set(i, publicReason(answer.error));
        return;
      }
      const { numbers, isDoubtful } = simulatedNumbers(this.binding, answer.data);
      isFlat ||= isDoubtful;
      if (!numbers.every((value, cell) => Number.isFinite(value) || this.masked.has(cell))) return;
      lengths[i] = numbers.length;
      if (numbers.length <= stride) values.set(numbers, i * stride);
    });
    return { values, stride, lengths, reasons, isFlat };
  }

  async summarize({ values, stride, lengths }: DataBatch): Promise<Rows> {
    const { binding } = this;
    const { summaryNames } = binding.definition.manifest;
    const sound = Array.from(lengths.keys()).filter((i) => lengths[i] >= 0);
    const answers = await this.script.call(
      sound.map((i) => ({
        call: "summarize",
        data: asData(values.subarray(i * stride, i * stride + lengths[i]), binding.columns.length),
      })),
    );
    const lists = answers.map((answer) => {
      if ("error" in answer || answer.data === null) return null;
      return summaryNumbers(binding, answer.data, summaryNames);
    });
    const width = (this.summaryWidth ??= lists.find((list) => list !== null)?.length);
    if (width === undefined && answers.length > 0) this.dataOf("summarize", answers[0]);
    const out = makeRows(lengths.length, width ?? 0);
    out.values.fill(NaN);
    lists.forEach((list, at) => {
      if (list && list.length !== width)
        throw wrongShape(
          binding,
          `gave ${counted(list.length, "summary", "summaries")} where ${width} were expected. Return the same number each time.`,
        );
      if (list) out.values.set(list, sound[at] * out.width);
    });
    return out;
  }

  async logLikelihood(theta: Float64Array, selection: TermSelection = {}): Promise<number> {
    const { rows: chosen = { from: 0, to: this.binding.rows }, weights, terms, gradient } = selection;
    const rows =
      chosen instanceof Int32Array
        ? Array.from(chosen)
        : Array.from({ length: chosen.to - chosen.from }, (_, i) => chosen.from + i);
    const last = selection.module ?? (this.binding.definition.manifest.modules?.length ?? 1) - 1;
    terms?.fill(0);
    gradient?.fill(0);
    let total = 0;
    for (let module = selection.module ?? 0; module <= last && rows.length > 0; module++) {
      const request = { theta: this.named(theta), rows, module };
      (await this.byRow({ call: "logLikelihood", ...request }, rows.length, 1)).forEach((term, i) => {
        total += (weights?.[i] ?? 1) * term;
        if (terms) terms[i] += term;
      });
      if (!gradient) continue;
      (await this.byRow({ call: "gradient", ...request }, rows.length, theta.length)).forEach((slope, at) => {
        gradient[at % theta.length] += (weights?.[Math.floor(at / theta.length)] ?? 1) * slope;
      });
    }
    return total;
  }

  async estimatingFunction(theta: Float64Array, data: Float64Array): Promise<Rows> {
    const { columns, definition, parameterCount } = this.binding;
    const [count, width] = [data.length / columns.length, definition.manifest.equations ?? parameterCount];
    const call: Call = { call: "estimatingFunction", theta: this.named(theta), data: asData(data, columns.length) };
    return { values: Float64Array.from(await this.byRow(call, count, width)), count, width };
  }

  close(): void {
    this.script.close();
  }

  private named(theta: Float64Array): Theta {
    const named: Theta = {};
    let at = 0;
    for (const { name, size, texts } of this.blocks) {
      const value = size === null ? theta[at++] : Array.from(theta.subarray(at, (at += size)));
      named[name] = !texts ? value : typeof value === "number" ? texts[value] : value.map((code) => texts[code]);
    }
    return named;
  }

  private async byRow(call: Call, count: number, width: number): Promise<number[]> {
    const [answer] = await this.script.call([call]);
    const data = this.dataOf(call.call, answer);
    const numbers =
      call.call === "gradient"
        ? numbersByName(this.binding, data, this.elements, { width })
        : flatNumbers(this.binding, data, width);
    if (numbers.length === count * width) return numbers;
    throw wrongShape(
      this.binding,
      `gave ${counted(numbers.length, "value")} from ${call.call} for ${counted(count, "row")}. Return ${width} for each row.`,
    );
  }

  private dataOf(name: string, answer: Answer): unknown {
    if ("data" in answer) return answer.data;
    const model = quoted(this.binding.definition.manifest.name);
    throw new JobError("model-crashed", `The ${name} of model ${model} failed: ${publicReason(answer.error)}`);
  }
}
