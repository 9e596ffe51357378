/** A cell to write. Null, undefined and NaN leave it empty. */
export type Cell = string | number | boolean | null | undefined;

/**
 * A table as CSV with "\n" line ends. Numbers are written in full, in their shortest exact form.
 * Text that a spreadsheet would run as a formula gets a leading apostrophe.
 */
export function formatCsv(header: readonly string[], rows: Iterable<readonly Cell[]>): string {
  return [header, ...rows].map((row) => `${row.map(formatCell).join(",")}\n`).join("");
}

function formatCell(cell: Cell): string {
  if (typeof cell !== "string") return Number.isNaN(cell) ? "" : String(cell ?? "");
  const text = /^(?:\s*[=+\-@]|[\t\r])/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
