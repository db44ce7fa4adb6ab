/** A matrix stored row after row. It is plain data, so it can go in a task, a reply or a checkpoint. */
export interface Rows {
  values: Float64Array;
  count: number;
  width: number;
}

export function makeRows(count: number, width: number): Rows {
  return { values: new Float64Array(count * width), count, width };
}

export function asRows(values: Float64Array, width: number): Rows {
  return { values, count: width === 0 ? 0 : values.length / width, width };
}

export function rowsFrom(rows: readonly ArrayLike<number>[], width: number = rows[0]?.length ?? 0): Rows {
  const out = makeRows(rows.length, width);
  rows.forEach((row, i) => {
    out.values.set(row, i * width);
  });
  return out;
}

/** A view, not a copy. */
export function rowOf(rows: Rows, index: number): Float64Array {
  return rows.values.subarray(index * rows.width, (index + 1) * rows.width);
}

/** A view, not a copy. */
export function sliceRows(rows: Rows, from: number, to: number = rows.count): Rows {
  return { values: rows.values.subarray(from * rows.width, to * rows.width), count: to - from, width: rows.width };
}

export function columnOf(rows: Rows, index: number): Float64Array {
  const column = new Float64Array(rows.count);
  for (let i = 0; i < rows.count; i++) column[i] = rows.values[i * rows.width + index];
  return column;
}

export function columnsOf(rows: Rows): Float64Array[] {
  return Array.from({ length: rows.width }, (_, j) => columnOf(rows, j));
}

export function fromColumns(columns: readonly ArrayLike<number>[], count: number = columns[0]?.length ?? 0): Rows {
  const out = makeRows(count, columns.length);
  columns.forEach((column, j) => {
    for (let i = 0; i < count; i++) out.values[i * out.width + j] = column[i];
  });
  return out;
}

export function pickRows(rows: Rows, indices: ArrayLike<number>): Rows {
  const { values, width } = rows;
  const out = makeRows(indices.length, width);
  for (let i = 0; i < indices.length; i++) {
    for (let j = 0; j < width; j++) out.values[i * width + j] = values[indices[i] * width + j];
  }
  return out;
}

export function pickColumns(rows: Rows, indices: readonly number[]): Rows {
  const out = makeRows(rows.count, indices.length);
  for (let i = 0; i < rows.count; i++) {
    for (let j = 0; j < out.width; j++) out.values[i * out.width + j] = rows.values[i * rows.width + indices[j]];
  }
  return out;
}

export function pick(values: ArrayLike<number>, indices: ArrayLike<number>): Float64Array {
  const out = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) out[i] = values[indices[i]];
  return out;
}

export function indicesWhere(count: number, test: (index: number) => boolean): number[] {
  const indices: number[] = [];
  for (let i = 0; i < count; i++) if (test(i)) indices.push(i);
  return indices;
}

export function joinValues(parts: readonly Float64Array[]): Float64Array {
  const out = new Float64Array(parts.reduce((total, part) => total + part.length, 0));
  let at = 0;
  for (const part of parts) {
    out.set(part, at);
    at += part.length;
  }
  return out;
}

export function joinRows(parts: readonly Rows[]): Rows {
  return {
    values: joinValues(parts.map((part) => part.values)),
    count: parts.reduce((total, part) => total + part.count, 0),
    width: parts.reduce((widest, part) => Math.max(widest, part.width), 0),
  };
}

/** Applies a function from a row to a row. */
export function mapRows(rows: Rows, width: number, map: (row: Float64Array, index: number) => ArrayLike<number>): Rows {
  const out = makeRows(rows.count, width);
  for (let i = 0; i < rows.count; i++) out.values.set(map(rowOf(rows, i), i), i * width);
  return out;
}

/** Matrices of one height, side by side. */
export function joinColumns(parts: readonly Rows[]): Rows {
  const out = makeRows(
    parts[0].count,
    parts.reduce((total, { width }) => total + width, 0),
  );
  let first = 0;
  for (const { values, width } of parts) {
    for (let i = 0; i < out.count; i++)
      for (let j = 0; j < width; j++) out.values[i * out.width + first + j] = values[i * width + j];
    first += width;
  }
  return out;
}
