/** Whether a solve's error says that the equation has no answer here, and not that something broke. */
export function isUnsolvable(message: string): boolean {
  return /did not converge|too high for the reduced Rayleigh equation/.test(message);
}
