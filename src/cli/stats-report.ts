// Counts, for a person to read.

import { printable } from "../ingest/output/escape.ts";
import { type Stats, TABLES, type TableName } from "../ingest/output/stats.ts";
import { type Paint, widthOf } from "../ingest/output/style.ts";
import { counted, grouped, pad } from "./terminal.ts";

const TITLES: Record<TableName, string> = {
  rels: "Relation types",
  hosts: "Target hosts",
  params: "Parameters",
  problems: "Problems",
};
const DEFAULT_TOP = 10;
const MAX_NAME_WIDTH = 40;
const MAX_BAR_WIDTH = 30;

interface Line {
  name: string;
  count: number;
  isRest?: boolean;
}

function shorten(name: string, width: number): string {
  const units = [...(printable(name) || '""')];
  if (widthOf(units.join("")) <= width) return units.join("");
  while (widthOf(units.join("")) >= width) units.splice(Math.min(units.length, width) - 1);
  return `${units.join("")}…`;
}

/** Adds one line for the counts that are not shown. */
function withRest(lines: Line[], rest: readonly number[]): Line[] {
  const count = rest.reduce((sum, each) => sum + each, 0);
  return rest.length > 0 ? [...lines, { name: `(${grouped(rest.length)} more)`, count, isRest: true }] : lines;
}

function bar(share: number, width: number): string {
  const eighths = Math.round(Math.min(share, 1) * width * 8);
  return "█".repeat(eighths >> 3) + ["", ..."▏▎▍▌▋▊▉"][eighths & 7];
}

interface Section {
  title: string;
  lines: Line[];
  /** What the shares are of. */
  whole: number;
  /** Why it is not exact. */
  caveat: string | undefined;
  /** The count that fills a bar, where that is not the whole. */
  longest?: number;
}

/** A group's key as the cells of a row, where `null` is empty. */
const cellsOf = (key: readonly unknown[]): string[] =>
  key.map((cell) => (typeof cell === "string" ? cell : cell === null ? "" : JSON.stringify(cell)));

const tooLow = (error: number): string => `a count may be up to ${grouped(error)} too low`;

/** Each link is in one group, so the sum tells how much is lacking. */
export function missingGroups({ groups = [], links, maxError }: Stats): string | undefined {
  if (!maxError.groups) return undefined;
  const kept = grouped(groups.reduce((sum, group) => sum + group.links, 0));
  const share = `the ${grouped(groups.length)} that are left hold ${kept} of ${counted(links, "link")}`;
  return `groups are missing: ${share}, and ${tooLow(maxError.groups)}`;
}

function groupSection(stats: Stats, top: number | undefined, columns: number): Section {
  const { by = [], groups = [], links } = stats;
  const isByTime = by.every((name) => /^(?:time|day|hour)$/.test(name));
  const shown = groups.slice(0, top ?? (isByTime ? undefined : DEFAULT_TOP));
  if (isByTime) shown.sort((a, b) => (`${a.key[0] ?? "z"}${a.key}` < `${b.key[0] ?? "z"}${b.key}` ? -1 : 1));
  const room = Math.max(MAX_NAME_WIDTH, columns - 30);
  const keys = shown.map(({ key }) =>
    cellsOf(key).map((cell, index) => (key[index] === null ? "(none)" : shorten(cell, room))),
  );
  const widths = by.map((_, index) => keys.reduce((most, key) => Math.max(most, widthOf(key[index])), 0));
  const lines = shown.map(({ links: count }, at) => ({
    name: keys[at].map((cell, index) => pad(cell, widths[index])).join("  "),
    count,
  }));
  const rest = groups.slice(shown.length).map((group) => group.links);
  return {
    title: `By ${by.join(", ")}`,
    lines: withRest(lines, rest),
    whole: links,
    caveat: missingGroups(stats),
    longest: groups[0]?.links,
  };
}

function tableSection(stats: Stats, name: TableName, top = DEFAULT_TOP): Section {
  // Sorted again, because a record moves names that are numbers to the front.
  const entries = Object.entries(stats[name]).sort(([, first], [, second]) => second - first);
  const shown = entries.slice(0, top).map(([name, count]) => ({ name: shorten(name, MAX_NAME_WIDTH), count }));
  const lines = withRest(
    shown,
    entries.slice(top).map(([, count]) => count),
  );
  const whole = name === "problems" ? lines.reduce((sum, { count }) => sum + count, 0) : stats.links;
  const error = stats.maxError[name];
  const caveat = error ? `names are missing, and ${tooLow(error)}` : undefined;
  return { title: TITLES[name], lines, whole, caveat };
}

/** Shares are of the links, and for problems, of the problems. */
export function formatReport(stats: Stats, top: number | undefined, columns: number, paint: Paint): string {
  const sections = stats.by
    ? [groupSection(stats, top, columns)]
    : TABLES.map((name) => tableSection(stats, name, top));
  const all = sections.flatMap(({ lines }) => lines);
  const nameWidth = all.reduce((most, { name }) => Math.max(most, widthOf(name)), 0);
  const countWidth = grouped(all.reduce((most, { count }) => Math.max(most, count), 0)).length;
  const barWidth = Math.max(0, Math.min(MAX_BAR_WIDTH, columns - nameWidth - countWidth - 15));

  const totals = `${counted(stats.links, "link")} in ${counted(stats.values, "value")}, from ${counted(stats.records, "record")}`;
  const text = [paint("bold", totals) + (stats.unread > 0 ? `; ${grouped(stats.unread)} could not be read` : "")];
  for (const { title, lines, whole, caveat, longest = whole } of sections) {
    if (lines.length === 0) continue;
    text.push("", paint("bold", printable(title)) + (caveat ? ` (not exact; ${caveat})` : ""));
    for (const { name, count, isRest } of lines) {
      const figures = `${grouped(count).padStart(countWidth)}  ${((count / (whole || 1)) * 100).toFixed(1).padStart(5)}%`;
      // The sum of the rest may be longer than any bar can be.
      const drawn = count > longest && isRest ? "" : bar(count / (longest || 1), barWidth);
      text.push(`  ${pad(name, nameWidth)}  ${figures}${drawn && `  ${paint(isRest ? "dim" : "cyan", drawn)}`}`);
    }
  }
  return `${text.join("\n")}\n`;
}
