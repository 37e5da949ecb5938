// Counts, for a person to read.

import { printable } from "../ingest/output/escape.ts";
import { type Stats, TABLES, type TableName } from "../ingest/output/stats.ts";
import { counted, grouped, type Paint, pad, widthOf } from "./terminal.ts";

const TITLES: Record<TableName, string> = {
  rels: "Relation types",
  hosts: "Target hosts",
  params: "Parameters",
  problems: "Problems",
};
const MAX_NAME_WIDTH = 40;
const MAX_BAR_WIDTH = 30;

interface Line {
  name: string;
  count: number;
  isRest?: boolean;
}

function shorten(name: string): string {
  const units = [...(printable(name) || '""')];
  if (widthOf(units.join("")) <= MAX_NAME_WIDTH) return units.join("");
  while (widthOf(units.join("")) >= MAX_NAME_WIDTH) units.splice(Math.min(units.length, MAX_NAME_WIDTH) - 1);
  return `${units.join("")}…`;
}

function linesOf(table: Record<string, number>, top: number): Line[] {
  // Sorted again, because a record moves names that are numbers to the front.
  const entries = Object.entries(table).sort(([, first], [, second]) => second - first);
  const lines: Line[] = entries.slice(0, top).map(([name, count]) => ({ name: shorten(name), count }));
  const rest = entries.slice(top);
  const count = rest.reduce((sum, entry) => sum + entry[1], 0);
  return rest.length > 0 ? [...lines, { name: `(${grouped(rest.length)} more)`, count, isRest: true }] : lines;
}

function bar(share: number, width: number): string {
  const eighths = Math.round(Math.min(share, 1) * width * 8);
  return "█".repeat(eighths >> 3) + ["", ..."▏▎▍▌▋▊▉"][eighths & 7];
}

/** Shares are of the links, and for problems, of the problems. */
export function formatReport(stats: Stats, top: number, columns: number, paint: Paint): string {
  const tables = TABLES.map((name) => ({ name, lines: linesOf(stats[name], top) }));
  const all = tables.flatMap(({ lines }) => lines);
  const nameWidth = all.reduce((most, { name }) => Math.max(most, widthOf(name)), 0);
  const countWidth = grouped(all.reduce((most, { count }) => Math.max(most, count), 0)).length;
  const barWidth = Math.max(0, Math.min(MAX_BAR_WIDTH, columns - nameWidth - countWidth - 15));

  const totals = `${counted(stats.links, "link")} in ${counted(stats.values, "value")}, from ${counted(stats.records, "record")}`;
  const text = [paint("bold", totals) + (stats.unread > 0 ? `; ${grouped(stats.unread)} could not be read` : "")];
  for (const { name, lines } of tables) {
    if (lines.length === 0) continue;
    const whole = name === "problems" ? lines.reduce((sum, { count }) => sum + count, 0) : stats.links;
    const error = stats.maxError[name];
    const caveat = error ? ` (not exact: too many names, so a count may be up to ${grouped(error)} too low)` : "";
    text.push("", paint("bold", TITLES[name]) + caveat);
    for (const { name, count, isRest } of lines) {
      const share = count / (whole || 1);
      const figures = `${grouped(count).padStart(countWidth)}  ${(share * 100).toFixed(1).padStart(5)}%`;
      const drawn = bar(share, barWidth);
      text.push(`  ${pad(name, nameWidth)}  ${figures}${drawn && `  ${paint(isRest ? "dim" : "cyan", drawn)}`}`);
    }
  }
  return `${text.join("\n")}\n`;
}
