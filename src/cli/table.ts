import { widthOf } from "../ingest/output/style.ts";
import { writeOut } from "./io.ts";
import { pad, painter, terminalOf } from "./terminal.ts";

/** Columns are as wide as these first rows need, so that a long table can stream. */
const MEASURED_ROWS = 1000;
const MEASURED_LENGTH = 1 << 20;
/** A longer cell is written whole, and pushes the rest of its row aside. */
const MAX_WIDTH = 72;

/** Aligns rows of tab-separated, printable cells. */
export class Table {
  #rows: string[][];
  /** The row that has not ended yet. */
  #open = "";
  #length = 0;
  #widths: number[] | undefined;

  constructor(header: string) {
    this.#rows = [header.trimEnd().split("\t")];
  }

  /** Takes whole characters. */
  write(bytes: Uint8Array): void {
    const [first, ...others] = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes).split("\n");
    this.#open += first;
    for (const next of others) {
      this.#rows.push(this.#open.split("\t"));
      this.#open = next;
    }
    this.#length += bytes.length;
    if (others.length === 0) return;
    if (this.#widths || this.#rows.length > MEASURED_ROWS || this.#length > MEASURED_LENGTH) this.end();
  }

  end(): void {
    const rows = this.#rows.splice(0);
    const hasHeader = !this.#widths;
    const measured = rows.slice(0, MEASURED_ROWS);
    this.#widths ??= rows[0].map((_, column) =>
      Math.min(MAX_WIDTH, Math.max(...measured.map((row) => widthOf(row[column])))),
    );
    const widths = this.#widths;
    const lines = rows.map((row) =>
      row
        .map((cell, column) => pad(cell, widths[column]))
        .join("  ")
        .trimEnd(),
    );
    if (hasHeader) lines[0] = painter(terminalOf(1))("bold", lines[0]);
    writeOut(lines.map((line) => `${line}\n`).join(""));
  }
}
