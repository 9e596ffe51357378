import { isShallow } from "../simd/line_fft.ts";
import { isSmooth, smoothSize } from "./fft_size.ts";

/** Two passes are quicker than three, on a line that is longer by up to this share. */
const WORTH_A_PASS = 0.03;
/** The most points that are ever added for that. */
const MOST_ADDED = 12;

/** The first length from `least` up that is transformed, or a slightly longer one that is quicker. */
export function quickSize(least: number): number {
  const first = smoothSize(least);
  const most = first + Math.min(WORTH_A_PASS * first, MOST_ADDED);
  for (let length = first; length <= most; length++) {
    if (isSmooth(length) && isShallow(length)) return length;
  }
  return first;
}
