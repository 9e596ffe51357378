/** The form of a compute shader, and the WGSL that all of them share. */

/** Invocations in a workgroup, unless a kernel has its own number. Every device allows this many. */
export const THREADS = 128;
/** Bytes of a complex number, a `vec2f`. */
export const COMPLEX = 8;

type Elements = Record<string, "f32" | "u32" | "i32" | "vec2f" | "vec4f" | "vec4u">;

export interface Kernel {
  /** It must determine the code, which is compiled once for each name. */
  name: string;
  /** Whole numbers, which the code finds in `p`. */
  parameters: string[];
  /** Its arrays, by their elements' types. Every device allows eight. */
  reads: Elements;
  writes: Elements;
  threads?: number;
  declarations?: string;
  /** It knows its workgroup's number `group`, its own `thread` in that, and `index` among all. */
  body: string;
}

const ARITHMETIC = `
const ZERO = vec2f(0.0, 0.0);
fn mul(a: vec2f, b: vec2f) -> vec2f { return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x); }
fn conj(a: vec2f) -> vec2f { return vec2f(a.x, -a.y); }
fn over(a: vec2f, b: vec2f) -> vec2f {
  let size = max(abs(b.x), abs(b.y));
  let unit = b / size;
  return mul(a / size, conj(unit)) / dot(unit, unit);
}`;

/** Binding 0 holds the parameters, and the arrays follow: first `reads`, then `writes`. */
export function sourceOf(kernel: Kernel): string {
  const { parameters, reads, writes, threads = THREADS, declarations = "", body } = kernel;
  const arrays = [
    ...Object.entries(reads).map(([name, type]) => `var<storage, read> ${name}: array<${type}>`),
    ...Object.entries(writes)
      .map(([name, type]) => `var<storage, read_write> ${name}: array<${type}>`),
  ];
  return `
struct Parameters { workgroups: u32, ${parameters.map((name) => `${name}: u32`).join(", ")} }
@group(0) @binding(0) var<uniform> p: Parameters;
${arrays.map((array, i) => `@group(0) @binding(${i + 1}) ${array};`).join("\n")}
const THREADS = ${threads}u;
${ARITHMETIC}
${declarations}
@compute @workgroup_size(THREADS)
fn main(
  @builtin(workgroup_id) place: vec3u,
  @builtin(num_workgroups) extent: vec3u,
  @builtin(local_invocation_index) thread: u32,
) {
  let group = place.y * extent.x + place.x;
  if (group >= p.workgroups) { return; }
  let index = group * THREADS + thread;
  ${body}
}`;
}

/** The workgroups that give each of `count` items an invocation. */
export const groupsFor = (count: number): number => Math.ceil(count / THREADS);

/** The lines of code for 0, …, `count` − 1. Values with fixed names stay in registers. */
export const unrolled = (count: number, line: (i: number) => string): string =>
  Array.from({ length: count }, (_, i) => line(i)).join("\n");
