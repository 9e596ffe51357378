/** The user's limit on the vectors: 128 bits, which is WebAssembly, or 256. No result depends on it. */
const VARIABLE = "ROUGHLIGHT_VECTOR_BITS";
const BITS = ["128", "256", "512"];

/** The bits that vectors may have, or what is wrong with the setting. */
export function vectorBits(): { bits: number } | { fault: string } {
  const mayRead =
    Deno.permissions.querySync({ name: "env", variable: VARIABLE }).state === "granted";
  const bits = mayRead && Deno.env.get(VARIABLE) || BITS.at(-1)!;
  return BITS.includes(bits)
    ? { bits: Number(bits) }
    : { fault: `${VARIABLE} must be one of ${BITS.join(", ")}: got ${JSON.stringify(bits)}` };
}
