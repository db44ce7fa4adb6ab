// What one call of the ODE stepper leaves for the next: that its system was stiff, and how long its steps were.
// It lasts for one simulation, and is not kept where several are interleaved, so that none can affect another.

/* eslint-disable prefer-const -- the rule does not see assignments through the namespace */
export namespace stiffness {
  export let isKept = false;
  /** Where the last call ended, or NaN if its system was not stiff there. */
  export let time: f64 = NaN;
  export let step: f64 = 0;
  /** Which function it solved. */
  export let system: u32 = 0;
}

// @ts-ignore: decorator
@inline export function resetStiffness(isKept: bool): void {
  stiffness.isKept = isKept;
  stiffness.time = NaN;
}
