/** Complex LU by the system's OpenBLAS, where there is one. */
import type { ColumnSource, Lu } from "./lu.ts";
import { precisionOf } from "./lu.ts";
import type { Precision } from "../machine/assembler.ts";

const LIBRARIES = [
  "libopenblas.so.0",
  "libopenblas.dylib",
  // macOS searches neither Homebrew's folders, on Apple's and on Intel's processors, nor MacPorts'.
  "/opt/homebrew/opt/openblas/lib/libopenblas.dylib",
  "/usr/local/opt/openblas/lib/libopenblas.dylib",
  "/opt/local/lib/libopenblas.dylib",
  "libopenblas.dll",
  "openblas.dll",
];

const buffers = (count: number): "buffer"[] => Array(count).fill("buffer");
const getrf = { parameters: buffers(6), result: "void" } as const;
// Fortran passes the length of a string argument last.
const getrs = { parameters: [...buffers(9), "usize"], result: "void" } as const;
const SYMBOLS = {
  // OpenBLAS's own getrf recurses with half a megabyte of stack a level, which overflows a worker's.
  // LAPACK's recursive getrf2 spends its time in the same threaded products.
  cgetrf2_: getrf,
  zgetrf2_: getrf,
  cgetrs_: getrs,
  zgetrs_: getrs,
  openblas_get_config: { parameters: [], result: "pointer" },
  openblas_get_num_threads: { parameters: [], result: "i32" },
} as const;

type Library = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];
let loaded: Library | null | undefined;

function library(): Library | null {
  for (const name of loaded === undefined ? LIBRARIES : []) {
    try {
      return loaded = Deno.dlopen(name, SYMBOLS).symbols;
    } catch {
      loaded = null; // Not installed, or not permitted: the portable LU serves.
    }
  }
  return loaded!;
}

/** The library's version, kernel and threads, which all affect its rounding. Undefined if none. */
export function lapackName(): string | undefined {
  const symbols = library();
  if (!symbols) return undefined;
  const config = Deno.UnsafePointerView.getCString(symbols.openblas_get_config()!);
  return `${config}, ${symbols.openblas_get_num_threads()} threads`;
}

const integer = (value: number): Int32Array<ArrayBuffer> => Int32Array.of(value);

/** Factorizes a matrix on all cores. A singular one gives solutions that are not finite. */
export function lapackFactorize(size: number, precision: Precision, source: ColumnSource): Lu {
  const factors = new (precision === "single" ? Float32Array : Float64Array)(2 * size * size);
  const column = new Float64Array(2 * size);
  for (let j = 0; j < size; j++) {
    source(j, column);
    factors.set(column, 2 * size * j);
  }
  const [pivots, n] = [new Int32Array(size), integer(size)];
  library()![precision === "single" ? "cgetrf2_" : "zgetrf2_"](
    n,
    n,
    factors,
    n,
    pivots,
    integer(0),
  );
  return { size, factors, pivots };
}

/** Overwrites an interleaved b with A⁻¹b. */
export function lapackSolve({ size, factors, pivots }: Lu, b: Float64Array): void {
  const single = precisionOf(factors) === "single";
  const [x, n] = [single ? Float32Array.from(b) : b.slice(), integer(size)];
  const [a, rows] = [factors as BufferSource, pivots as BufferSource];
  const plain = new TextEncoder().encode("N");
  library()![single ? "cgetrs_" : "zgetrs_"](
    plain,
    n,
    integer(1),
    a,
    n,
    rows,
    x,
    n,
    integer(0),
    1n,
  );
  b.set(x);
}
