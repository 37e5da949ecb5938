// What a log's first lines show of its columns. It settles only what a line cannot: X-Forwarded-For and the
// Link field, say, look alike where a client has sent a Link value. A line of another shape is not affected.

import { isBlank } from "../../record/slots.ts";
import { linkScore } from "./signs.ts";
import { type Part, TextLine } from "./text-parts.ts";
import { IS_PRODUCT, IS_REQUEST } from "./trait-bits.ts";

export type Verdict = "link" | "text" | undefined;

const MAX_COLUMNS = 32;
const ADDRESS = /^(?:\d{1,3}(?:\.\d{1,3}){3}|[\da-f]*:[\da-f]*:[\da-f:.]*)(?:,|$)/;
const CELL_FRAME = /^(?:[\w-]+[:=] ?)?["'[(]?|["'\])]$/g;

const requestPlace = ({ quoted }: TextLine): number => quoted.findIndex((part) => part.is(IS_REQUEST));
const agentPlace = ({ quoted }: TextLine): number => quoted.findIndex((part) => part.is(IS_PRODUCT));
const shapeOf = (line: TextLine): string => `${line.quoted.length} ${requestPlace(line)}`;
const cellsOf = ({ text }: TextLine): string[] => text.split(text.includes("\t") ? "\t" : "|", MAX_COLUMNS + 1);

function groupBy<Key, Item>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return groups;
}

function tally(texts: readonly string[]): { links: number; isText: boolean; isPure: boolean } {
  const filled = texts.filter((text) => !isBlank(text));
  const isLink = filled.map((text) => linkScore(text) > 0);
  const links = isLink.filter(Boolean).length;
  // Addresses that only come before the links may be those of an earlier layout.
  const hasAddress = filled.slice(links > 1 ? isLink.indexOf(true) : 0).some((text) => ADDRESS.test(text));
  return { links, isText: filled.length > 2 * links || hasAddress, isPure: links === filled.length };
}

const tallies = (rows: readonly string[][]) =>
  rows[0].slice(0, MAX_COLUMNS).map((_, place) => tally(rows.map((row) => row[place])));

/** For lines of one shape, whose user agent stands at `agent`. */
function judgeQuoted(lines: readonly TextLine[], request: number, agent: number): Verdict[] {
  const columns = tallies(lines.map(({ quoted }) => quoted.map(({ raw }) => raw)));
  // The combined format has the referer after the request, and then the user agent.
  const hasReferer = request >= 0 && agent === request + 2 && columns[request + 1]?.links * 2 <= lines.length;
  const isText = columns.map((column, place) => column.isText || (hasReferer && place === request + 1));
  // There is one Link field. It is the last column of links, unless an earlier one has far more.
  const most = Math.max(...columns.map(({ links }, place) => (isText[place] ? 0 : links)));
  const field = columns.findLastIndex(({ links }, place) => !isText[place] && links > 0 && links * 2 >= most);
  return columns.map(({ links, isPure }, place) => {
    if (place !== field) return isText[place] || field >= 0 ? "text" : undefined;
    const mayBeAgent = place === request + 2 && agent < 0 && columns.length > place + 1;
    return links > 1 && isPure && !mayBeAgent ? "link" : undefined;
  });
}

/** A cell may hold several fields. Only where the Link field has a cell to itself are the others known to be text. */
function judgeCells(rows: readonly string[][]): Verdict[] {
  const columns = tallies(rows.map((cells) => cells.map((cell) => cell.trim().replace(CELL_FRAME, ""))));
  const hasField = columns.some(({ links, isText }) => links > 0 && !isText);
  return columns.map(({ isText }) => (hasField && isText ? "text" : undefined));
}

export class Columns {
  /** By shape, and then by the place of the user agent. A line without one is taken to have the usual place. */
  readonly #quoted = new Map<string, Map<number, Verdict[]>>();
  /** By the number of cells. */
  readonly #cells = new Map<number, Verdict[]>();

  constructor(sample: readonly string[]) {
    const all = sample.map((text) => new TextLine(text));
    for (const [shape, lines] of groupBy(all, shapeOf)) {
      const byAgent = groupBy(lines, agentPlace);
      const [usual = -1] =
        [...byAgent].filter(([agent]) => agent >= 0).sort((a, b) => b[1].length - a[1].length)[0] ?? [];
      const verdicts = new Map<number, Verdict[]>();
      for (const [agent, alike] of groupBy(lines, (line) => (agentPlace(line) < 0 ? usual : agentPlace(line)))) {
        verdicts.set(agent, judgeQuoted(alike, requestPlace(alike[0]), agent));
      }
      this.#quoted.set(shape, verdicts.set(-1, verdicts.get(usual) ?? []));
    }
    if (!all.some(({ parts }) => parts.some(({ kind }) => kind === "unquoted"))) return;
    for (const [count, rows] of groupBy(all.map(cellsOf), (cells) => cells.length)) {
      if (count > 2) this.#cells.set(count, judgeCells(rows));
    }
  }

  /** Whether the column of this part is known to hold the Link field, or to hold other text. */
  holds(verdict: Verdict, line: TextLine, part: Part): boolean {
    if (part.kind === "unquoted") {
      const cells = cellsOf(line);
      let place = 0;
      for (let end = cells[0].length; end < part.start && place + 1 < cells.length; ) end += cells[++place].length + 1;
      return this.#cells.get(cells.length)?.[place] === verdict;
    }
    const place = line.quoted.indexOf(part);
    const byAgent = this.#quoted.get(shapeOf(line));
    // Each question is one more check in the kernel, so the user agent is looked for only if it matters.
    if (![...(byAgent?.values() ?? [])].some((verdicts) => verdicts[place] === verdict)) return false;
    return byAgent?.get(agentPlace(line))?.[place] === verdict;
  }
}
