import { Rows } from '../../logs/rows.js';

/** Lines of NDJSON, with a row for each. This is what a sink is given. */
export class Records {
  readonly count: number;
  private readonly starts: Uint32Array;

  constructor(
    readonly lines: Buffer,
    readonly rows: Rows,
  ) {
    this.count = rows.count;
    this.starts = new Uint32Array(rows.count + 1);
    for (let index = 0; index < rows.count; index++) this.starts[index + 1] = this.starts[index] + rows.length(index);
  }

  /** For lines that no job has written. Each ends in LF, and its time is the present. */
  static of(lines: Buffer[]): Records {
    const rows = Rows.ofLengths(lines.map(({ length }) => length));
    rows.stamp();
    return new Records(Buffer.concat(lines), rows);
  }

  static joined(list: Records[]): Records {
    if (list.length === 1) return list[0];
    return new Records(Buffer.concat(list.map(({ lines }) => lines)), Rows.joined(list.map(({ rows }) => rows.bytes)));
  }

  /** With its line end. */
  line(index: number): Buffer {
    return this.lines.subarray(this.starts[index], this.starts[index + 1]);
  }

  /** The indexes must rise. */
  pick(indexes: number[]): Records {
    const [from, to] = [indexes[0], indexes[indexes.length - 1] + 1];
    if (indexes.length === this.count) return this;
    if (indexes.length === to - from)
      return new Records(
        this.lines.subarray(this.starts[from], this.starts[to]),
        new Rows(this.rows.bytesOf(from, to)),
      );
    const rows = Rows.joined(indexes.map((index) => this.rows.bytesOf(index, index + 1)));
    return new Records(Buffer.concat(indexes.map((index) => this.line(index))), rows);
  }

  /** The same records with other lines. */
  withLines(lines: Buffer[]): Records {
    const rows = Rows.joined([this.rows.bytes]);
    for (const [index, { length }] of lines.entries()) rows.setLength(index, length);
    return new Records(Buffer.concat(lines), rows);
  }

  sizesOf(indexes: number[]): number[] {
    return indexes.map((index) => this.rows.length(index));
  }

  indexes(): number[] {
    return Array.from({ length: this.count }, (_, index) => index);
  }
}

/** How many of these sizes, from the first on, add up to at most so much. */
export function countWithin(sizes: number[], most: number): number {
  let [count, sum] = [0, 0];
  while (count < sizes.length && sum + sizes[count] <= most) sum += sizes[count++];
  return count;
}
