/** The GPU is missing, too small, lost or faulty. The same problem may still be sound. */
export class GpuError extends Error {
  override name = "GpuError";

  constructor(cause: string, remedy?: string) {
    super(`${cause}. ${remedy ? `${remedy}, or use` : "Use"} the backend cpu`);
  }
}

/** The job was refused before the device was asked, so the device is as sound as it was. */
export class TooLargeForGpu extends GpuError {}

/** What else to try when a solve on the GPU does not converge. */
export const GPU_ADVICE =
  "Or the GPU's single precision is too coarse for it, or its driver is faulty: try the backend cpu";
