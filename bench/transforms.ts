/** Our two-dimensional FFT beside fft.js and, where it is installed, FFTW. */
import FFT from "fft.js";
import { fft2 } from "../lib/numerics/fft/fft.ts";
import { withHeap } from "../lib/numerics/simd/lend_heap.ts";
import { LineFft, tileTransposer } from "../lib/numerics/simd/line_fft.ts";
import { BLOCK } from "../lib/numerics/machine/assembler.ts";
import { printTable } from "./table.ts";

/** The best of half a second's runs. */
function milliseconds(work: () => void): number {
  let best = Infinity;
  for (const end = performance.now() + 500; performance.now() < end;) {
    const start = performance.now();
    work();
    best = Math.min(best, performance.now() - start);
  }
  return best;
}

/** As the operator does it, transposes included, from `band` × `band` harmonics. */
function simd(n: number, band: number): number {
  return withHeap((heap) => {
    const [fft, transpose] = [new LineFft(heap, "single", n, band), tileTransposer(heap, "single")];
    const [line, lanes] = [n * BLOCK + 64, heap.lanes("single")];
    const [input, middle, output] = [0, 1, 2].map(() => heap.allocate(n / lanes * line));
    const tile = lanes * BLOCK;
    return milliseconds(() => {
      heap.spread(band / lanes, (group) => {
        fft.synthesize(input + group * line, output);
        transpose(output, tile, middle + group * tile, line, n / lanes);
      });
      heap.spread(
        n / lanes,
        (strip) => fft.synthesize(middle + strip * line, output + strip * line),
      );
    });
  });
}

/** Its 2n lines alone, with no transposes. */
function fftJs(n: number): number {
  const [fft, from, to] = [new FFT(n), new Float64Array(2 * n), new Float64Array(2 * n)];
  return milliseconds(() => {
    for (let line = 0; line < 2 * n; line++) fft.transform(to, from);
  });
}

function fftw(n: number): number | string {
  const SYMBOLS = {
    fftwf_plan_dft_2d: {
      parameters: ["i32", "i32", "pointer", "pointer", "i32", "u32"],
      result: "pointer",
    },
    fftwf_execute: { parameters: ["pointer"], result: "void" },
    fftwf_malloc: { parameters: ["usize"], result: "pointer" },
  } as const;
  let library: Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];
  try {
    library = Deno.dlopen("libfftw3f.so.3", SYMBOLS).symbols;
  } catch {
    return "not installed";
  }
  const [from, to] = [0, 1].map(() => library.fftwf_malloc(BigInt(8 * n * n)));
  const plan = library.fftwf_plan_dft_2d(n, n, from, to, 1, 0); // FFTW_MEASURE
  new Uint8Array(Deno.UnsafePointerView.getArrayBuffer(from!, 8 * n * n)).fill(0);
  return milliseconds(() => library.fftwf_execute(plan));
}

export function transforms(): void {
  const double = (n: number): number => {
    const data = new Float64Array(2 * n * n);
    return milliseconds(() => fft2(data, [n, n], 1));
  };
  printTable("One two-dimensional FFT, milliseconds", ["Transform", "320²", "512²"], [
    ["SIMD, single, pruned", simd(320, 160), simd(512, 256)],
    ["SIMD, single, whole", simd(320, 320), simd(512, 512)],
    ["SIMD, double, reordered", double(320), double(512)],
    ["fft.js, double", "powers of two only", fftJs(512)],
    ["FFTW, single, native", fftw(320), fftw(512)],
  ]);
}
