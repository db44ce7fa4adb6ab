// Groups rows into compact clusters by repeated bisection, in time about proportional to their number.

/** Rows of columns that need not be stored together: `at(row, column)`. */
export interface Points {
  width: number;
  at(row: number, column: number): number;
}

export interface Cluster {
  rows: Int32Array;
  centre: Float64Array;
  /** The sum of squared distances from the centre, for each column. */
  squares: Float64Array;
}

export function clusterOf(points: Points, rows: Int32Array): Cluster {
  const { width } = points;
  const [centre, squares] = [new Float64Array(width), new Float64Array(width)];
  // Welford's update keeps the digits of a column that lies far from zero.
  for (let i = 0; i < rows.length; i++) {
    for (let j = 0; j < width; j++) {
      const gap = points.at(rows[i], j) - centre[j];
      centre[j] += gap / (i + 1);
      squares[j] += (gap * gap * i) / (i + 1);
    }
  }
  return { rows, centre, squares };
}

/**
 * Splits the most scattered cluster at its mean along its most scattered column, until there are `count` or none can be
 * split. Each column's squares are multiplied by its entry of `weights`.
 */
export function bisect(points: Points, start: Cluster[], count: number, weights: Float64Array): Cluster[] {
  const scatterOf = ({ squares }: Cluster): number =>
    squares.reduce((total, value, j) => total + value * weights[j], 0);
  const clusters = [...start];
  const scatters = clusters.map(scatterOf);
  while (clusters.length < count) {
    const widest = scatters.reduce((best, scatter, k) => (scatter > scatters[best] ? k : best), 0);
    if (scatters[widest] === 0) break;
    const { rows, centre, squares } = clusters[widest];
    const column = squares.reduce(
      (best, value, j) => (value * weights[j] > squares[best] * weights[best] ? j : best),
      0,
    );
    const isLow = (row: number): boolean => points.at(row, column) < centre[column];
    const halves = [rows.filter(isLow), rows.filter((row) => !isLow(row))];
    scatters[widest] = 0;
    if (halves.some(({ length }) => length === 0)) continue;
    const [low, high] = halves.map((half) => clusterOf(points, half));
    [clusters[widest], scatters[widest]] = [low, scatterOf(low)];
    clusters.push(high);
    scatters.push(scatterOf(high));
  }
  return clusters;
}
