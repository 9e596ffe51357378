import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";

/** Bytes in a key or a digest. */
export const DIGEST_BYTES = 32;

/** The SHA-256, in hexadecimal, of the parts laid end to end. Text counts as UTF-8. */
export function digest(...parts: (string | Uint8Array)[]): string {
  return digestParts(parts);
}

/** Like {@link digest}, for more parts than fit in a call. */
export function digestParts(parts: Iterable<string | Uint8Array>): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest("hex");
}

export function toHex(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("hex");
}

export function fromHex(hex: string): Uint8Array {
  return Buffer.from(hex, "hex");
}

/** Keys as one block of bytes. */
export function joinKeys(keys: readonly string[]): Uint8Array {
  return fromHex(keys.join(""));
}

/** The inverse of {@link joinKeys}. */
export function splitKeys(bytes: Uint8Array): string[] {
  const hex = toHex(bytes);
  const keys = [];
  for (let at = 0; at < hex.length; at += 2 * DIGEST_BYTES) {
    keys.push(hex.slice(at, at + 2 * DIGEST_BYTES));
  }
  return keys;
}
