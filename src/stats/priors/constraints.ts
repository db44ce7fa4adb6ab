// Inequalities between parameters, such as "0 < a < 2 * phi[1]", and expressions such as "a / b". They are parsed into
// arithmetic, never run as code.
import { invalid } from "../../platform/errors.js";
import { quoted, suggest } from "../../platform/phrases.js";
import { type Operation, type Step, compileTest, compileValue } from "./arithmetic.js";

type Expression = Step[];
export type Constraint = ((values: Float64Array) => boolean) & { steps: readonly Step[] };

const TOKEN = /\s*((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|\p{L}[\p{L}\p{N}_]*(?:\s*\[[^\]]*\])?|<=|>=|[=!]=|\*\*|\S)/uy;
const DEEPEST = 50;

const FUNCTIONS: readonly Operation[] = ["abs", "exp", "log", "sqrt"];
/** These take any number of values, and a vector's name stands for all its elements. */
const AGGREGATES: ReadonlyMap<string, Operation> = new Map([
  ["min", "min"],
  ["max", "max"],
  ["sum", "+"],
  ["mean", "+"],
]);

function compared(left: Expression, sign: string, right: Expression): Expression {
  const operation = sign.endsWith("=") ? "<=" : "<";
  return sign.startsWith("<") ? [...left, ...right, [operation]] : [...right, ...left, [operation]];
}

function tokenize(text: string): string[] {
  const tokens: string[] = [];
  const pattern = new RegExp(TOKEN);
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const token = match[1].replace(/\s*\[\s*/, "[").replace(/\s+\]$/, "]");
    tokens.push({ "≤": "<=", "≥": ">=", "−": "-", "**": "^" }[token.slice(0, 2)] ?? token);
  }
  return tokens;
}

class Parser {
  private at: number = 0;
  private depth: number = 0;
  private usesParameter: boolean = false;
  private readonly tokens: string[];

  constructor(
    private readonly text: string,
    private readonly names: readonly string[],
    private readonly field: string,
    private readonly isConstraint: boolean,
  ) {
    this.tokens = tokenize(text);
  }

  parse(): Step[] {
    const links: Expression[] = [];
    let left = this.sum();
    for (let sign = this.take("<", ">", "<=", ">="); sign; sign = this.take("<", ">", "<=", ">=")) {
      const right = this.sum();
      links.push(compared(left, sign, right));
      left = right;
    }
    if (this.isConstraint && this.take("=", "==", "!="))
      this.fail("Only inequalities can be constraints. To fix a value, use a constant prior.");
    if (this.at < this.tokens.length) this.unexpected("an operator");
    if (!this.isConstraint) return links.length === 0 ? left : links.reduce((a, b) => [...a, ...b, ["*"]]);
    if (links.length === 0) this.fail('It compares nothing. Write an inequality such as "a > b".');
    if (!this.usesParameter) this.fail("It names no parameter. Remove it.");
    return links.reduce((a, b) => [...a, ...b, ["*"]]);
  }

  private sum(): Expression {
    return this.chain(["+", "-"], () => this.chain(["*", "/"], () => this.signed()));
  }

  private chain(signs: string[], operand: () => Expression): Expression {
    let value = operand();
    for (let sign = this.take(...signs); sign; sign = this.take(...signs))
      value = [...value, ...operand(), [sign as Operation]];
    return value;
  }

  private signed(): Expression {
    if (++this.depth > DEEPEST) this.fail("It is nested too deeply. Simplify it.");
    const sign = this.take("-", "+");
    const value = sign ? this.signed() : this.power();
    this.depth--;
    return sign === "-" ? [...value, ["negate"]] : value;
  }

  private power(): Expression {
    const base = this.atom();
    if (!this.take("^")) return base;
    const exponent = this.signed();
    return [...base, ...exponent, ["^"]];
  }

  private atom(): Expression {
    if (this.take("(")) return this.enclosed();
    const token = this.tokens.at(this.at) ?? "";
    if (/^\.?\d/.test(token)) {
      const value = Number(this.tokens[this.at++]);
      return [["constant", value]];
    }
    if (!/^\p{L}/u.test(token)) this.unexpected("a number or a parameter");
    this.at++;
    if (this.take("(")) {
      const combine = AGGREGATES.get(token);
      if (combine) return this.aggregate(combine, token === "mean");
      const apply =
        FUNCTIONS.find((name) => name === token) ??
        this.fail(`${quoted(token)} is not a function. ${suggest(token, [...FUNCTIONS, ...AGGREGATES.keys()])}`);
      const argument = this.enclosed();
      return [...argument, [apply]];
    }
    const index = this.names.indexOf(token);
    if (index < 0) this.fail(`${quoted(token)} is not a parameter. ${suggest(token, this.names)}`);
    this.usesParameter = true;
    return [["value", index]];
  }

  private aggregate(combine: Operation, isMean: boolean): Expression {
    let terms: Expression[] = [];
    do {
      const start = `${this.tokens[this.at]}[`;
      const isAlone = [",", ")"].includes(this.tokens[this.at + 1]);
      const elements = this.names.flatMap((name, j): Expression[] =>
        isAlone && name.startsWith(start) ? [[["value", j]]] : [],
      );
      if (elements.length > 0) this.at++;
      this.usesParameter ||= elements.length > 0;
      terms = terms.concat(elements.length > 0 ? elements : [this.sum()]);
    } while (this.take(","));
    if (!this.take(")")) this.unexpected('")"');
    const total = terms.flatMap((term, i): Expression => (i === 0 ? term : [...term, [combine]]));
    return isMean ? [...total, ["constant", terms.length], ["/"]] : total;
  }

  private enclosed(): Expression {
    const value = this.sum();
    if (!this.take(")")) this.unexpected('")"');
    return value;
  }

  private take(...tokens: string[]): string | undefined {
    return tokens.includes(this.tokens[this.at]) ? this.tokens[this.at++] : undefined;
  }

  private unexpected(wanted: string): never {
    const found = this.at < this.tokens.length ? quoted(this.tokens[this.at]) : "the end";
    const example = this.isConstraint ? 'an inequality such as "a > 2 * b"' : 'an expression such as "a / (1 + b)"';
    return this.fail(`Found ${found} where ${wanted} should be. Write ${example}.`);
  }

  private fail(message: string): never {
    throw invalid(this.field, `In ${quoted(this.text)}: ${message}`);
  }
}

/** `names` are those of the values that the constraint will be given. `field` is named in any error. */
export function parseConstraint(text: string, names: readonly string[], field: string = "constraints"): Constraint {
  const steps = new Parser(text, names, field, true).parse();
  return Object.assign(compileTest(steps), { steps });
}

/** A value in terms of `names`, with the indices of those that it reads. An inequality gives 1 where it holds, else 0. */
export function parseExpression(
  text: string,
  names: readonly string[],
  field: string,
): { valueAt: (values: Float64Array) => number; reads: number[] } {
  const steps = new Parser(text, names, field, false).parse();
  const reads = steps.flatMap(([operation, operand = 0]) => (operation === "value" ? [operand] : []));
  return { valueAt: compileValue(steps), reads: [...new Set(reads)] };
}
