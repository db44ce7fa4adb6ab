// Exact nearest neighbours in Euclidean distance, by k-d trees. The index grows by the logarithmic method of Bentley
// and Saxe: a few static trees, each at least twice the size of the next, which are merged as they fill.
import type { Rows } from "../numerics/rows.js";

/** Nearest first. Equally distant points come in the order in which they were added. */
export interface Neighbours {
  indices: Uint32Array;
  distances: Float64Array;
}

/** Scanning a few points costs less than splitting them again. */
const LEAF_SIZE = 16;

/** The best points seen so far, as a max-heap on (squared distance, index). */
class Shortlist {
  private readonly squares: Float64Array;
  private readonly indices: Uint32Array;

  constructor(private readonly size: number) {
    this.squares = new Float64Array(size).fill(Infinity);
    this.indices = new Uint32Array(size).fill(0xffffffff);
  }

  get worst(): number {
    return this.squares[0];
  }

  offer(square: number, index: number): void {
    if (square < this.squares[0] || (square === this.squares[0] && index < this.indices[0]))
      this.replaceWorst(square, index, this.size);
  }

  finish(): Neighbours {
    const { squares, indices } = this;
    for (let last = this.size - 1; last >= 0; last--) {
      const square = squares[0];
      const index = indices[0];
      this.replaceWorst(squares[last], indices[last], last);
      squares[last] = Math.sqrt(square);
      indices[last] = index;
    }
    return { indices, distances: squares };
  }

  private replaceWorst(square: number, index: number, size: number): void {
    const { squares, indices } = this;
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      const next = child + 1;
      if (
        next < size &&
        (squares[next] > squares[child] || (squares[next] === squares[child] && indices[next] > indices[child]))
      )
        child = next;
      if (squares[child] < square || (squares[child] === square && indices[child] <= index)) break;
      squares[at] = squares[child];
      indices[at] = indices[child];
      at = child;
    }
    squares[at] = square;
    indices[at] = index;
  }
}

/** The points `from` to `to` of an index. A node is a range of `order`, split at its middle along its widest axis. */
class Tree {
  private readonly order: Uint32Array;
  private readonly points: Float64Array;
  private readonly axes: Uint32Array;
  private readonly splits: Float64Array;

  constructor(
    values: Float64Array,
    private readonly width: number,
    readonly from: number,
    readonly to: number,
  ) {
    const count = to - from;
    this.order = new Uint32Array(count).map((_, i) => from + i);
    this.axes = new Uint32Array(2 * Math.ceil(count / LEAF_SIZE) + 1);
    this.splits = new Float64Array(this.axes.length);
    this.build(values, 1, 0, count);
    this.points = new Float64Array(count * width);
    for (let i = 0; i < count; i++)
      for (let j = 0; j < width; j++) this.points[i * width + j] = values[this.order[i] * width + j];
  }

  search(point: ArrayLike<number>, gaps: Float64Array, best: Shortlist): void {
    this.descend(point, gaps, best, 1, 0, this.order.length);
  }

  private build(values: Float64Array, node: number, low: number, high: number): void {
    if (high - low <= LEAF_SIZE) return;
    const middle = (low + high) >>> 1;
    const axis = this.widestAxis(values, low, high);
    this.select(values, axis, low, high - 1, middle);
    this.axes[node] = axis;
    this.splits[node] = values[this.order[middle] * this.width + axis];
    this.build(values, 2 * node, low, middle);
    this.build(values, 2 * node + 1, middle, high);
  }

  /** Judged on a sample of the node's points. */
  private widestAxis(values: Float64Array, low: number, high: number): number {
    const stride = Math.max(1, (high - low) >> 5);
    let axis = 0;
    let widest = -1;
    for (let j = 0; j < this.width; j++) {
      let least = Infinity;
      let most = -Infinity;
      for (let i = low; i < high; i += stride) {
        const value = values[this.order[i] * this.width + j];
        least = Math.min(least, value);
        most = Math.max(most, value);
      }
      if (most - least > widest) [axis, widest] = [j, most - least];
    }
    return axis;
  }

  /** Hoare's selection, which splits runs of equal values evenly. */
  private select(values: Float64Array, axis: number, first: number, last: number, rank: number): void {
    const { order, width } = this;
    for (let left = first, right = last; left < right;) {
      const pivot = values[order[rank] * width + axis];
      let i = left;
      let j = right;
      while (i <= j) {
        while (values[order[i] * width + axis] < pivot) i++;
        while (values[order[j] * width + axis] > pivot) j--;
        if (i > j) break;
        const held = order[i];
        order[i++] = order[j];
        order[j--] = held;
      }
      if (j < rank) left = i;
      if (rank < i) right = j;
    }
  }

  /** `gaps` holds the squared distance from the point to the node's cell along each axis. */
  private descend(
    point: ArrayLike<number>,
    gaps: Float64Array,
    best: Shortlist,
    node: number,
    low: number,
    high: number,
  ): void {
    const { width, points } = this;
    if (high - low <= LEAF_SIZE) {
      for (let i = low; i < high; i++) {
        let square = 0;
        for (let j = 0; j < width; j++) {
          const gap = points[i * width + j] - point[j];
          square += gap * gap;
        }
        best.offer(square, this.order[i]);
      }
      return;
    }
    const middle = (low + high) >>> 1;
    const axis = this.axes[node];
    const gap = point[axis] - this.splits[node];
    if (gap < 0) this.descend(point, gaps, best, 2 * node, low, middle);
    else this.descend(point, gaps, best, 2 * node + 1, middle, high);

    // Summed in the same order as a distance, so that rounding never prunes a tie.
    const before = gaps[axis];
    gaps[axis] = gap * gap;
    let bound = 0;
    for (let j = 0; j < width; j++) bound += gaps[j];
    if (bound <= best.worst) {
      if (gap < 0) this.descend(point, gaps, best, 2 * node + 1, middle, high);
      else this.descend(point, gaps, best, 2 * node, low, middle);
    }
    gaps[axis] = before;
  }
}

/**
 * An index of finite points, numbered in the order in which they are added. Its answers depend on the points alone,
 * never on the batches in which they came.
 */
export class NeighbourIndex {
  private values: Float64Array = new Float64Array(0);
  private size: number = 0;
  private readonly trees: Tree[] = [];
  private readonly gaps: Float64Array;

  constructor(private readonly width: number) {
    this.gaps = new Float64Array(width);
  }

  static of(points: Rows): NeighbourIndex {
    const index = new NeighbourIndex(points.width);
    index.add(points.values);
    return index;
  }

  get count(): number {
    return this.size;
  }

  /** Adds one point, or several laid end to end. */
  add(points: ArrayLike<number>): void {
    const { width, trees } = this;
    if (points.length === 0) return;
    const needed = this.size * width + points.length;
    if (needed > this.values.length) {
      const larger = new Float64Array(Math.max(needed, 2 * this.values.length));
      larger.set(this.values);
      this.values = larger;
    }
    this.values.set(points, this.size * width);
    let from = this.size;
    this.size = needed / width;
    for (let last = trees.at(-1); last && last.to - last.from < 2 * (this.size - from); last = trees.at(-1)) {
      from = last.from;
      trees.pop();
    }
    trees.push(new Tree(this.values, width, from, this.size));
  }

  /** The `k` nearest points, or all of them if there are fewer. */
  nearest(point: ArrayLike<number>, k: number): Neighbours {
    const best = new Shortlist(Math.min(k, this.size));
    for (const tree of this.trees) tree.search(point, this.gaps, best);
    return best.finish();
  }
}
