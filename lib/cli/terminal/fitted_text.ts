/** Tables and sentences that keep to a terminal's width, with nothing cut off. */

/** The width for a pipe or a file. */
const USUAL_WIDTH = 100;
const GAP = "  ";

/** A row with no cells is a line of text across the table. */
export interface Row {
  label: string;
  cells: string[];
  /** Follows the cells, with no column of its own. */
  mark?: string;
}

export function terminalWidth(): number {
  if (!Deno.stdout.isTerminal()) return USUAL_WIDTH;
  return Deno.consoleSize().columns || USUAL_WIDTH;
}

/** Labels to the left and cells to the right. A label with too little room gets a line to itself. */
export function fittedTable(rows: Row[], width: number): string {
  const widths = rows[0].cells.map((_, i) =>
    Math.max(...rows.map(({ cells }) => cells[i]?.length ?? 0))
  );
  const tails = rows.map(({ cells, mark }) =>
    [...cells.map((cell, i) => cell.padStart(widths[i])), ...mark ? [mark] : []]
      .map((cell) => GAP + cell).join("")
  );
  const room = width - Math.max(...tails.map(({ length }) => length));
  const fits = ({ label, cells }: Row) => cells.length > 0 && label.length <= room;
  const indent = Math.max(0, ...rows.filter(fits).map(({ label }) => label.length));
  return rows.flatMap((row, i) =>
    fits(row)
      ? [row.label.padEnd(indent) + tails[i]]
      : [wrapped(row.label, width), ...tails[i] ? [" ".repeat(indent) + tails[i]] : []]
  ).join("\n");
}

/** Broken between words. The lines after the first are indented further. */
export function wrapped(text: string, width: number): string {
  const indent = " ".repeat(text.length - text.trimStart().length);
  const [first, ...words] = text.trimStart().split(" ");
  const lines = [indent + first];
  for (const word of words) {
    if (lines.at(-1)!.length + 1 + word.length <= width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(indent + GAP + word);
  }
  return lines.join("\n");
}
