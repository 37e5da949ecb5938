// What a log's first lines show of its columns. It settles only what a line cannot: X-Forwarded-For and the
// Link field, say, look alike where a client has sent a Link value. A line of another shape is not affected.
//
// No client can put other text into the Link column, so such text is proof against a column. Any client can put a Link
// value into its own, so those count only where they are many.

import type { LinkColumn } from "../../reader.ts";
import { isBlank } from "../../record/slots.ts";
import { linkScore } from "./signs.ts";
import type { Part, TextLine } from "./text-parts.ts";
import { IS_PRODUCT, IS_URL } from "./trait-bits.ts";

/** `link` and `url` columns hold nothing else. A `text` column is not the Link field. */
export type Verdict = "link" | "url" | "text" | undefined;

const MAX_COLUMNS = 32;
/** One line in this many must show something, and at least two, before it decides how others are read. */
const MIN_SHARE = 20;
const ADDRESS = /^(?:\d{1,3}(?:\.\d{1,3}){3}|[\da-f]*:[\da-f]*:[\da-f:.]*)(?:,|$)/;
const CELL_FRAME = /^(?:[\w-]+[:=] ?)?["'[(]?|["'\])]$/g;

const isMany = (count: number, lines: number): boolean => count > 1 && count * MIN_SHARE >= lines;

/** A text line, and its request if it has one. */
export interface Split {
  readonly line: TextLine;
  readonly request: Part | undefined;
}

const requestPlace = ({ line, request }: Split): number => (request ? line.columns.indexOf(request) : -1);
const agentPlace = ({ line }: Split): number => line.columns.findIndex((part) => part.is(IS_PRODUCT));
const shapeOf = (split: Split): string => `${split.line.columns.length} ${requestPlace(split)}`;
const cellsOf = ({ text }: TextLine): string[] => text.split(text.includes("\t") ? "\t" : "|", MAX_COLUMNS + 1);

function groupBy<Key, Item>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return groups;
}

interface Tally {
  links: number;
  isText: boolean;
  isPure: boolean;
  isUrls: boolean;
}

/** `isShared` says that some line has a Link value both in this column and in another. */
function tally(texts: readonly string[], isShared: boolean): Tally {
  const filled = texts.filter((text) => !isBlank(text));
  const isLink = filled.map((text) => linkScore(text) > 0);
  const links = isLink.filter(Boolean).length;
  // Addresses that only come before the links may be those of an earlier layout.
  const hasAddress = filled.slice(links > 1 && !isShared ? isLink.indexOf(true) : 0).some((text) => ADDRESS.test(text));
  const isUrls = texts.every((text) => /^https?:\/\//.test(text));
  return { links, isText: filled.length > 2 * links || hasAddress, isPure: links === filled.length, isUrls };
}

function tallies(rows: readonly string[][]): Tally[] {
  const twice = rows.filter((row) => row.filter((text) => linkScore(text) > 0).length > 1);
  return rows[0].slice(0, MAX_COLUMNS).map((_, place) =>
    tally(
      rows.map((row) => row[place]),
      twice.some((row) => linkScore(row[place]) > 0),
    ),
  );
}

/** For lines of one shape, whose user agent stands at `agent`. */
function judgeColumns(lines: readonly Split[], agent: number): Verdict[] {
  const request = requestPlace(lines[0]);
  const columns = tallies(lines.map(({ line }) => line.columns.map(({ raw }) => raw)));
  // The combined format has the referer after the request, and then the user agent.
  const hasReferer = request >= 0 && agent === request + 2 && columns[request + 1]?.links * 2 <= lines.length;
  const isText = columns.map((column, place) => column.isText || (hasReferer && place === request + 1));
  // There is one Link field. It is the last column of links, unless an earlier one has far more.
  const most = Math.max(...columns.map(({ links }, place) => (isText[place] ? 0 : links)));
  const field = columns.findLastIndex(({ links }, place) => !isText[place] && links > 0 && links * 2 >= most);
  const isSettled = field >= 0 && isMany(columns[field].links, lines.length);
  return columns.map(({ links, isPure, isUrls }, place) => {
    if (isUrls) return lines.length > 1 ? "url" : undefined;
    if (place !== field) return isText[place] || isSettled ? "text" : undefined;
    const mayBeAgent = place === request + 2 && agent < 0 && columns.length > place + 1;
    return links > 1 && isPure && !mayBeAgent ? "link" : undefined;
  });
}

/** By the place of the user agent, which tells two layouts of one shape apart. -1 stands for the usual place. */
function judgeShape(lines: readonly Split[]): Map<number, Verdict[]> {
  const groups = [...groupBy(lines, agentPlace)].filter(([agent]) => agent >= 0);
  const [[usual] = [-1], ...rest] = groups.sort((a, b) => b[1].length - a[1].length);
  const others = new Map(rest.filter(([, alike]) => isMany(alike.length, lines.length)));
  const usualLines = lines.filter((split) => !others.has(agentPlace(split)));
  const verdicts = judgeColumns(usualLines, usual);
  // A client can imitate a user agent, so what another layout leaves open is judged as in the usual one.
  const judged = [...others].map(
    ([agent, alike]) =>
      [agent, judgeColumns(alike, agent).map((verdict, place) => verdict ?? verdicts[place])] as const,
  );
  return new Map([[-1, verdicts], ...judged]);
}

/** A cell may hold several fields. Only where the Link field has a cell to itself are the others known to be text. */
function judgeCells(rows: readonly string[][]): Verdict[] {
  const columns = tallies(rows.map((cells) => cells.map((cell) => cell.trim().replace(CELL_FRAME, ""))));
  const hasField = columns.some(({ links, isText }) => links > 0 && !isText);
  return columns.map(({ isText }) => (hasField && isText ? "text" : undefined));
}

export class Columns {
  readonly #shapes = new Map<string, Map<number, Verdict[]>>();
  readonly #urls = new Map<string, boolean[]>();
  /** By the number of cells. */
  readonly #cells = new Map<number, Verdict[]>();

  constructor(sample: readonly Split[]) {
    for (const [shape, lines] of groupBy(sample, shapeOf)) {
      this.#shapes.set(shape, judgeShape(lines));
      const places = [...lines[0].line.columns.keys()].slice(0, MAX_COLUMNS);
      this.#urls.set(
        shape,
        places.map((place) => lines.every(({ line }) => line.columns[place].is(IS_URL))),
      );
    }
    if (!sample.some(({ line }) => line.parts.some(({ kind }) => kind === "unquoted"))) return;
    const rows = sample.map(({ line }) => cellsOf(line));
    for (const [count, alike] of groupBy(rows, (cells) => cells.length)) {
      if (count > 2) this.#cells.set(count, judgeCells(alike));
    }
  }

  /** What the column of a quoted or captured part is known to hold. */
  verdictOf(split: Split, part: Part): Verdict {
    const byAgent = this.#shapes.get(shapeOf(split));
    // Each question is one more check in the kernel, so the user agent is looked for only if it matters.
    const verdicts = (byAgent && byAgent.size > 1 && byAgent.get(agentPlace(split))) || byAgent?.get(-1);
    return verdicts?.[split.line.columns.indexOf(part)];
  }

  /** Whether some line of this shape has no URL in the part's column. */
  lacksUrls(split: Split, part: Part): boolean {
    return this.#urls.get(shapeOf(split))?.[split.line.columns.indexOf(part)] === false;
  }

  /** Whether the cell around a part is known to hold other text than the Link field. */
  isInTextCell(line: TextLine, part: Part): boolean {
    const cells = cellsOf(line);
    let place = 0;
    for (let end = cells[0].length; end < part.start && place + 1 < cells.length; ) end += cells[++place].length + 1;
    return this.#cells.get(cells.length)?.[place] === "text";
  }

  /** Names the column of a part among all lines, unless two layouts share the line's shape. */
  columnOf(split: Split, part: Part): LinkColumn | undefined {
    const shape = shapeOf(split);
    const place = split.line.columns.indexOf(part);
    return place < 0 || split.line.columns.length > MAX_COLUMNS || (this.#shapes.get(shape)?.size ?? 1) > 1
      ? undefined
      : { shape, place };
  }
}
