/** What a problem tells Newton's method about one point. */
export interface Linearised {
  step: ArrayLike<number>;
  isSolved: boolean;
  /** For a maximum: the value to raise. A step that lowers it, or leads where `at` gives null, is halved. */
  height?: number;
}

/** The last point reached in at most `steps` tries, solved or not. Null if the search could not start or go on. */
export function newton<Here extends Linearised>(
  at: (point: number[]) => Here | null,
  start: number[],
  steps: number,
): Here | null {
  let [point, here] = [start, at(start)];
  for (let tries = 0, length = 1; tries < steps && here && !here.isSolved; tries++) {
    const { step, height } = here;
    const next = point.map((value, j) => value + length * step[j]);
    const there = at(next);
    if (height === undefined || (there?.height ?? -Infinity) >= height) [point, here, length] = [next, there, 1];
    else length /= 2;
  }
  return here;
}
