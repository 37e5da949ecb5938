// The W3C extended log format of IIS and others, whose `#Fields` line names the columns of the lines after it.

import { replaceAll } from "../../../engine/text.ts";
import { decodeBytes } from "../../bytes.ts";
import type { ReaderOptions } from "../../reader.ts";
import type { Needs } from "../../record/needs.ts";
import { MAX_RANK, NO_SLOT, TIME_SLOT, URL_SLOT } from "../../record/slot-numbers.ts";
import { isBlank, type Meaning, NO_MEANING, Slots } from "../../record/slots.ts";
import { asNeeded, headerOfVariable, meaningOfColumn, plainName } from "../names.ts";
import { linkRank } from "./json-keys.ts";
import type { Layout } from "./layout.ts";
import { holdsValue, linkScore, priorityEnd } from "./signs.ts";
import type { TextRecord } from "./text-line.ts";
import { MAX_PARTS } from "./text-parts.ts";
import { w3cLayouts } from "./w3c-layouts.ts";

export const FIELDS_DIRECTIVE = /^#Fields:/m;

/** A target, or a media type such as `application/rss+xml`, keeps its plus signs. */
const PLUS_OR_KEPT = /<[^<>]*>|type="?[\w.-]+\/[\w.+-]*\w|\+/gi;

/** The common log format, or a first word with a label. */
const OTHER_LOG = /^[^"]* \[\d[^\]"]{8,40}\] "|^[a-z_]+=|^(?:time|host|status):[^\t]*\t/i;
const COLUMN_FORMS = new Map([
  ["date", /^\d+[-/.]/],
  ["time", /^\d/],
  ["sc-status", /^\d+$/],
]);

function cellEnd(line: string, start: number): number {
  let quote = line[start] === '"' ? line.indexOf('"', start + 1) : -1;
  while (quote >= 0 && line[quote + 1] === '"') quote = line.indexOf('"', quote + 2);
  if (quote >= 0 && (line[quote + 1] ?? " ") === " ") return quote + 1;
  const space = line.indexOf(" ", start);
  return space < 0 ? line.length : space;
}

/** By hand, since a pattern for a quoted cell runs out of stack on a long one. */
function cellsOf(line: string, limit: number): string[] {
  const cells: string[] = [];
  for (let start = 0, end = 0; start < line.length && cells.length < limit; start = end + 1) {
    end = cellEnd(line, start);
    if (end > start) cells.push(line.slice(start, end));
  }
  return cells;
}

/** IIS writes a space as "+". Others put the cell in quotes. */
function decodeValue(cell: string): string {
  if (cell[0] === '"') return replaceAll(cell.slice(1, -1), /""/g, () => '"');
  return replaceAll(cell, PLUS_OR_KEPT, (found) => (found === "+" ? " " : found));
}

export class W3cFields {
  readonly layouts: readonly Layout[];
  readonly isJson = false;
  /** The options that name one of the columns. */
  readonly named: ("field" | "urlField")[];
  readonly #names: string[];
  readonly #link: number;
  readonly #meanings: Meaning[];

  constructor(directive: string, options: ReaderOptions, needs: Needs) {
    const names = directive.toLowerCase().trim().split(/\s+/, MAX_PARTS).slice(1);
    const placeOf = (name: string | undefined): number => names.indexOf(name?.toLowerCase() ?? "");
    this.#names = names;
    this.named = (["field", "urlField"] as const).filter((option) => placeOf(options[option]) >= 0);
    const url = placeOf(options.urlField);
    this.#meanings = names.map((name, place) =>
      place === url
        ? { slot: URL_SLOT, rank: MAX_RANK }
        : asNeeded(needs, meaningOfColumn(name), headerOfVariable(needs, name)),
    );
    // "sc" is from the server to the client, and "cs" the other way.
    const usual = names.findIndex((name) => linkRank(plainName(name.replace(/^(?:sc|rs|x)[-(]/, ""))) > 0);
    this.#link = options.field === undefined ? usual : placeOf(options.field);
    const columns = names.map((name, place) => ({ name, meaning: this.#meanings[place] }));
    this.layouts = w3cLayouts(columns, this.#link, needs);
  }

  /** A client can get a `#Fields` line into another kind of log, whose lines may have just as many words. */
  #fits(line: string, cells: readonly string[]): boolean {
    const names = this.#names;
    if (cells.length !== names.length || OTHER_LOG.test(line)) return false;
    return names.every((name, place) => isBlank(cells[place]) || (COLUMN_FORMS.get(name)?.test(cells[place]) ?? true));
  }

  /** Gives nothing for a line that does not fit. */
  read(written: string): TextRecord | undefined {
    const line = written.slice(priorityEnd(written));
    const names = this.#names;
    const cells = line.includes("\t") ? line.split("\t", names.length + 1) : cellsOf(line, names.length + 1);
    if (!this.#fits(line, cells)) return undefined;
    const slots = new Slots();
    for (const [place, { slot, rank, header }] of this.#meanings.entries()) {
      if (slot !== NO_SLOT) slots.offer({ slot, rank }, decodeBytes(cells[place]));
      // Where tabs part the cells, a space needs no stand-in.
      if (header)
        slots.offer(
          { ...NO_MEANING, header },
          decodeBytes(line.includes("\t") ? cells[place] : decodeValue(cells[place])),
        );
    }
    slots.offer({ slot: TIME_SLOT, rank: 1 }, `${cells[names.indexOf("date")]} ${cells[names.indexOf("time")]}`);
    // A custom field may have any name.
    const isCustom = (cell: string, place: number): boolean =>
      !/^(?:cs|c)[-(]|forward/.test(names[place]) && linkScore(decodeValue(cell)) > 1;
    const field = this.#link < 0 ? cells.findLast(isCustom) : cells[this.#link];
    return {
      value: field === undefined || isBlank(field) ? undefined : decodeBytes(decodeValue(field)),
      slots,
      skipped: isBlank(field ?? "") && holdsValue(line) ? "text" : undefined,
      isResponse: true,
      layout: "an unusual line of a W3C log",
    };
  }
}
