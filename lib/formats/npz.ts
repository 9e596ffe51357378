/** Writes NumPy's .npy (format 1.0) and .npz. */
import { Buffer } from "node:buffer";
import { deflateSync } from "fflate";
import { zipParts } from "../base/zip/zip_writer.ts";

/** An array in C order: the last index runs fastest. */
export interface NumpyArray {
  data: Float64Array | Float32Array | Int32Array;
  /** `[]` is a scalar. Default: one dimension. */
  shape?: readonly number[];
  /** Whether `data` has a real and an imaginary part for each element. */
  complex?: boolean;
}

/** One array as a .npy file. */
export function formatNpy({ data, complex, shape: given }: NumpyArray): Uint8Array {
  const parts = complex ? 2 : 1;
  const shape = given ?? [data.length / parts];
  if (shape.reduce((count, n) => count * n, parts) !== data.length) {
    throw new Error(`cannot write ${data.length} numbers with the shape (${shape})`);
  }
  const type = `<${data instanceof Int32Array ? "i" : complex ? "c" : "f"}${
    parts * data.BYTES_PER_ELEMENT
  }`;
  const tuple = shape.length === 1 ? `${shape[0]},` : shape.join(", ");
  const fields = `{'descr': '${type}', 'fortran_order': False, 'shape': (${tuple}), }`;
  const start = Math.ceil((fields.length + 11) / 64) * 64;
  const bytes = new Uint8Array(start + data.byteLength);
  bytes.set([0x93, ...new TextEncoder().encode("NUMPY"), 1, 0]);
  new DataView(bytes.buffer).setUint16(8, start - 10, true);
  bytes.set(new TextEncoder().encode(`${fields.padEnd(start - 11)}\n`), 10);
  bytes.set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), start);
  return bytes;
}

/** Named arrays as a .npz file. Its bytes depend on the arrays alone, not on clock or time zone. */
export function formatNpz(arrays: Record<string, NumpyArray>): Uint8Array {
  const members = Object.entries(arrays)
    .map(([name, array]): [string, Uint8Array] => [`${name}.npy`, formatNpy(array)]);
  // The lock file pins fflate, where the bytes of node:zlib may change with Deno.
  const parts = zipParts(members, (bytes) => deflateSync(bytes, { level: 1 }));
  return new Uint8Array(Buffer.concat([...parts]));
}
