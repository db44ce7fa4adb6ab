// Arithmetic in postfix order. A constraint is tested several times for each draw, and one loop over a stack is several
// times faster than a tree of closures, each of which would box its result.

export const OPERATIONS = [
  "constant",
  "value",
  "+",
  "-",
  "*",
  "/",
  "^",
  "<",
  "<=",
  "min",
  "max",
  "negate",
  "abs",
  "exp",
  "log",
  "sqrt",
] as const;

export type Operation = (typeof OPERATIONS)[number];

/** The operand is a constant's value, or the index of a value. */
export type Step = [operation: Operation, operand?: number];

/** The value that the steps leave on the stack. A comparison gives 1 or 0. */
export function compileValue(steps: readonly Step[]): (values: Float64Array) => number {
  const codes = Uint8Array.from(steps, ([operation]) => OPERATIONS.indexOf(operation));
  const operands = Float64Array.from(steps, ([, operand = 0]) => operand);
  const stack = new Float64Array(steps.length + 1);
  return (values) => run(codes, operands, stack, values);
}

/** Whether the steps leave a true value on the stack. */
export function compileTest(steps: readonly Step[]): (values: Float64Array) => boolean {
  const valueAt = compileValue(steps);
  return (values) => valueAt(values) === 1;
}

/** The cases are in the order of `OPERATIONS`. The top of the stack stays in `x`. */
function run(codes: Uint8Array, operands: Float64Array, stack: Float64Array, values: Float64Array): number {
  let x = 0;
  let depth = 0;
  for (let i = 0; i < codes.length; i++) {
    const code = codes[i];
    if (code < 2) {
      stack[depth++] = x;
      x = code === 0 ? operands[i] : values[operands[i] | 0];
    } else if (code < 11) {
      const left = stack[--depth];
      if (code === 2) x = left + x;
      else if (code === 3) x = left - x;
      else if (code === 4) x = left * x;
      else if (code === 7) x = +(left < x);
      else if (code === 8) x = +(left <= x);
      else if (code > 8) x = code === 9 ? Math.min(left, x) : Math.max(left, x);
      else x = code === 5 ? left / x : left ** x;
    } else if (code === 11) x = -x;
    else x = code === 12 ? Math.abs(x) : code === 13 ? Math.exp(x) : code === 14 ? Math.log(x) : Math.sqrt(x);
  }
  return x;
}
