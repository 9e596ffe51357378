/** The arrays of fields.npz: see docs/fields.md. */
import type { NumpyArray } from "../../formats/npz.ts";
import type { CutFields, Fields, NearField } from "../../methods/fields/near_field.ts";

type Arrays = Record<string, NumpyArray>;

const scalar = (value: number): NumpyArray => ({ data: Float64Array.of(value), shape: [] });

function vectors(name: string, { E, H }: Fields, shape: number[]): Arrays {
  const array = (data: Float32Array): NumpyArray => ({
    data,
    shape: [2, ...shape, 3],
    complex: true,
  });
  return { [`${name}_E`]: array(E), [`${name}_H`]: array(H) };
}

function cut(name: string, fields: CutFields, shape: number[]): Arrays {
  return { ...vectors(name, fields, shape), [`${name}_medium`]: { data: fields.medium, shape } };
}

export function fieldArrays(
  { x1, x2, interfaces, horizontal, vertical, resolution }: NearField,
): Arrays {
  const plane = [x2.length, x1.length];
  return Object.assign(
    { x1: { data: x1 }, x2: { data: x2 }, error: scalar(resolution?.error ?? 0) },
    ...interfaces.map(({ index, x3, normal, above, below }): Arrays => ({
      [`interface${index}_x3`]: { data: x3, shape: plane },
      [`interface${index}_normal`]: { data: normal, shape: [...plane, 3] },
      ...vectors(`interface${index}_above`, above, plane),
      ...vectors(`interface${index}_below`, below, plane),
    })),
    ...horizontal.map((one, i): Arrays => ({
      [`horizontal${i}_x3`]: scalar(one.x3),
      ...cut(`horizontal${i}`, one, plane),
    })),
    ...vertical.map((one, i): Arrays => {
      const columns = one.interfaces[0].length;
      return {
        [`vertical${i}_${one.along === "x1" ? "x2" : "x1"}`]: scalar(one.at),
        [`vertical${i}_x3`]: { data: one.x3 },
        [`vertical${i}_interfaces`]: {
          data: Float64Array.from(one.interfaces.flatMap((heights) => [...heights])),
          shape: [one.interfaces.length, columns],
        },
        ...cut(`vertical${i}`, one, [one.x3.length, columns]),
      };
    }),
  );
}
