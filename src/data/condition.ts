// Conditions on rows, such as "site == 'A' and day >= 3". They are parsed into tests, never run as code.
import { z } from "zod";
import { invalid } from "../platform/errors.js";
import { quoted } from "../platform/phrases.js";

export const conditionSchema = z
  .string()
  .min(1)
  .max(2000)
  .describe("Keeps only the rows that meet it, such as \"site == 'A' and day >= 3\".");

export type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=";

export type Condition =
  | { kind: "and" | "or"; parts: Condition[] }
  | { kind: "not"; part: Condition }
  | { kind: "missing"; column: string }
  /** The value is kept as it was written, since only the column can say whether it is a number, a date or a label. */
  | { kind: "compare"; column: string; sign: Comparison; value: string };

const TOKEN = /\s*("[^"]*"|'[^']*'|`[^`]*`|[=!<>]=|<>|&&|\|\||[^\s"'`=!<>≤≥≠&|(),[\]]+|\S)/uy;
const WORD = /^[^"'`=!<>≤≥≠&|(),[\]]/u;
const DEEPEST = 50;

const SIGNS: ReadonlyMap<string, Comparison> = new Map([
  ...(["==", "!=", "<", "<=", ">", ">="] as const).map((sign) => [sign, sign] as const),
  ["=", "=="],
  ["<>", "!="],
  ["≠", "!="],
  ["≤", "<="],
  ["≥", ">="],
]);

class Parser {
  private at: number = 0;
  private depth: number = 0;
  private readonly tokens: string[] = [];

  constructor(
    text: string,
    private readonly field: string,
  ) {
    const [pattern, straight] = [new RegExp(TOKEN), text.replace(/[“”„]/g, '"').replace(/‘(.*?)’/g, "'$1'")];
    for (let match = pattern.exec(straight); match; match = pattern.exec(straight)) this.tokens.push(match[1]);
  }

  parse(): Condition {
    const condition = this.either();
    return this.at < this.tokens.length ? this.unexpected('"and" or "or"') : condition;
  }

  private either(): Condition {
    return this.chain("or", ["||", "|"], () => this.chain("and", ["&&", "&"], () => this.negated()));
  }

  private chain(kind: "and" | "or", signs: string[], operand: () => Condition): Condition {
    const parts = [operand()];
    while (this.take(kind, ...signs)) parts.push(operand());
    return parts.length === 1 ? parts[0] : { kind, parts };
  }

  private negated(): Condition {
    if (++this.depth > DEEPEST) throw invalid(this.field, "It is nested too deeply. Simplify it.");
    const condition: Condition = this.take("not", "!") ? { kind: "not", part: this.negated() } : this.atom();
    this.depth--;
    return condition;
  }

  private atom(): Condition {
    if (this.take("(")) {
      const inner = this.either();
      return this.take(")") ? inner : this.unexpected('")"');
    }
    const column = this.text("a column's name");
    const sign = SIGNS.get(this.tokens[this.at]);
    if (sign) {
      this.at++;
      return { kind: "compare", column, sign, value: this.text("a value") };
    }
    const asksIfMissing = this.take("is");
    const isNegated = this.take("not");
    if (!(asksIfMissing ? this.take("missing") : this.take("in", "%in%")))
      this.unexpected('a comparison, "in" or "is missing"');
    const part: Condition = asksIfMissing ? { kind: "missing", column } : this.among(column);
    return isNegated ? { kind: "not", part } : part;
  }

  private among(column: string): Condition {
    this.take("c");
    if (!this.take("(", "[")) this.unexpected('"("');
    const parts: Condition[] = [];
    do parts.push({ kind: "compare", column, sign: "==", value: this.text("a value") });
    while (this.take(","));
    return this.take(")", "]") ? { kind: "or", parts } : this.unexpected('")"');
  }

  private text(wanted: string): string {
    const token = this.tokens.at(this.at) ?? "";
    const isQuoted = token.length > 1 && /^["'`]/.test(token);
    if (!isQuoted && !WORD.test(token)) this.unexpected(wanted);
    this.at++;
    return isQuoted ? token.slice(1, -1) : token;
  }

  private take(...tokens: string[]): boolean {
    const isNext = tokens.includes(this.tokens.at(this.at)?.toLowerCase() ?? "");
    this.at += Number(isNext);
    return isNext;
  }

  private unexpected(wanted: string): never {
    const found = this.at < this.tokens.length ? quoted(this.tokens[this.at]) : "the end";
    throw invalid(
      this.field,
      `Found ${found} where ${wanted} should be. Write a condition such as "site == 'A' and day >= 3", with quotes around a name or value that holds a space.`,
    );
  }
}

export function parseCondition(text: string, field: string): Condition {
  return new Parser(text, field).parse();
}
