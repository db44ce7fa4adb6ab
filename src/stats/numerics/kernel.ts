import { readFileSync } from "node:fs";
import { packagePath } from "../../platform/package.js";

interface Arena {
  memory: WebAssembly.Memory;
  allocate(bytes: number): number;
  mark(): number;
  release(mark: number): void;
}

/** Typed access to a WebAssembly memory that may grow. */
export class Heap {
  private doubleView: Float64Array = new Float64Array(0);
  private intView: Int32Array = new Int32Array(0);

  constructor(private readonly source: Pick<Arena, "memory" | "allocate">) {}

  /** The whole memory. An address divided by 8 is an index. Stale after any call that allocates. */
  get doubles(): Float64Array {
    if (this.doubleView.length === 0) this.doubleView = new Float64Array(this.source.memory.buffer);
    return this.doubleView;
  }

  get ints(): Int32Array {
    if (this.intView.length === 0) this.intView = new Int32Array(this.source.memory.buffer);
    return this.intView;
  }

  /** The address of room for `count` doubles, not cleared. */
  room(count: number): number {
    return this.source.allocate(Math.min(8 * count, 2 ** 32 - 1)) >>> 0;
  }

  /** Copies values in and returns their address. */
  put(values: ArrayLike<number>): number {
    const address = this.room(values.length);
    this.doubles.set(values, address / 8);
    return address;
  }

  putInts(values: ArrayLike<number>): number {
    const address = this.room(Math.ceil(values.length / 2));
    this.ints.set(values, address / 4);
    return address;
  }

  view(address: number, count: number): Float64Array {
    return this.doubles.subarray(address / 8, address / 8 + count);
  }

  /** Copies values out. */
  take(address: number, count: number): Float64Array {
    return this.doubles.slice(address / 8, address / 8 + count);
  }
}

/** The module built from `assembly/kernels/NAME.ts`, loaded on first use and once in each thread. */
export class Kernel<Exports> {
  private loaded?: { exports: Exports & Arena; heap: Heap };

  constructor(private readonly name: string) {}

  get exports(): Exports {
    return this.load().exports;
  }

  get heap(): Heap {
    return this.load().heap;
  }

  /** Runs a synchronous body, and then frees all that it or the kernel allocated. */
  call<T>(body: (exports: Exports, heap: Heap) => T): T {
    const { exports, heap } = this.load();
    const start = exports.mark();
    try {
      return body(exports, heap);
    } finally {
      exports.release(start);
    }
  }

  private load(): { exports: Exports & Arena; heap: Heap } {
    if (!this.loaded) {
      const module = new WebAssembly.Module(readFileSync(packagePath("dist", "kernels", `${this.name}.wasm`)));
      const exports = new WebAssembly.Instance(module).exports as unknown as Exports & Arena;
      this.loaded = { exports, heap: new Heap(exports) };
    }
    return this.loaded;
  }
}
