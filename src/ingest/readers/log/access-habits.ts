// What the first lines of an access log show of its layout.

import { AccessLine, isBlank, isReferer, likeness } from "./access-line.ts";

/** Masks by place. Each holds for lines with the usual number of quoted fields, or of cells. */
export interface Habits {
  fieldCount: number;
  linkFields: number;
  textFields: number;
  cellCount: number;
  textCells: number;
}

export const NO_HABITS: Habits = { fieldCount: 0, linkFields: 0, textFields: 0, cellCount: 0, textCells: 0 };

const MAX_PLACES = 31;
const PRODUCT = /^[a-z][\w.-]*\/v?\d/i;
const LABEL = /^(?:[\w-]+[:=] ?)?["'[(]?|["'\])]$/g;

export const isIn = (mask: number, place: number): boolean => place < MAX_PLACES && ((mask >> place) & 1) === 1;

const median = (counts: number[]): number => counts.sort((a, b) => a - b)[counts.length >> 1] ?? 0;

/** For each place, how many of the rows hold a Link value there, and how many hold other text. */
function tally(rows: readonly string[][]): { links: number; others: number }[] {
  return (rows[0] ?? []).slice(0, MAX_PLACES).map((_, place) => {
    const texts = rows.map((row) => row[place]).filter((text) => !isBlank(text));
    const links = texts.filter((text) => likeness(text) > 0).length;
    return { links, others: texts.length - links };
  });
}

const maskOf = (places: boolean[]): number => places.reduce((mask, isSet, place) => mask | (+isSet << place), 0);

/** After a referer and before more fields stands the user agent, whatever it holds, unless that comes later. */
function isUserAgent(lines: readonly AccessLine[], place: number): boolean {
  const agents = lines.filter(({ quoted }) => quoted.slice(place + 1).some(({ text }) => PRODUCT.test(text)));
  if (agents.length * 2 > lines.length) return false;
  return lines.some(({ tail, quoted }) => tail.length > 2 && tail[1] === quoted[place] && isReferer(tail[0].text));
}

export function learnHabits(sample: readonly string[]): Habits {
  const lines = sample.map((line) => new AccessLine(line));
  const fieldCount = median(lines.map(({ quoted }) => quoted.length));
  const usual = lines.filter(({ quoted }) => quoted.length === fieldCount);
  const fields = tally(usual.map(({ quoted }) => quoted.map(({ text }) => text)));
  const last = fields.findLastIndex(({ links, others }) => links > others);
  const isLinkField = last >= 0 && fields[last].links > 1 && fields[last].others === 0 && !isUserAgent(usual, last);

  const cellCount = median(lines.map(({ cells }) => cells.length));
  const rows = lines.filter(({ cells }) => cells.length === cellCount && cellCount > 2);
  const cells = tally(rows.map((line) => line.cells.map((cell) => cell.trim().replace(LABEL, ""))));
  // A cell may hold several fields. Only where the Link field has a cell to itself are the others known to be text.
  const hasLinkCell = cells.some(({ links, others }) => links > others);
  return {
    fieldCount,
    linkFields: isLinkField ? 1 << last : 0,
    textFields: maskOf(fields.map(({ links, others }) => others > links)),
    cellCount,
    textCells: maskOf(cells.map(({ links, others }) => hasLinkCell && others > links)),
  };
}
