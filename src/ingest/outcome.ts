// What reading a file, or a piece of one, came to. Plain data, so that threads can send it.

import type { ProblemCode } from "../engine/problems.ts";

/** How many places are kept of damage, and of repairs. The rest are only counted. */
export const MAX_PLACES = 5;

export interface Place {
  /** 0 for the file as a whole. */
  record: number;
  message: string;
}

export interface Outcome {
  records: number;
  values: number;
  links: number;
  /** Records, or parts of the file, that could not be read. */
  unread: number;
  problems: Partial<Record<ProblemCode, number>>;
  firstDamage: Place[];
  firstProblems: Place[];
  notices: string[];
  /** The notice to give if the whole file turns out to hold no value. */
  whenEmpty: string | undefined;
}

export function emptyOutcome(): Outcome {
  const counts = { records: 0, values: 0, links: 0, unread: 0 };
  return { ...counts, problems: {}, firstDamage: [], firstProblems: [], notices: [], whenEmpty: undefined };
}

function appendPlaces(places: Place[], more: readonly Place[], shift: number): void {
  for (const { record, message } of more.slice(0, MAX_PLACES - places.length)) {
    places.push({ record: record && record + shift, message });
  }
}

/** Adds the report of the file's next piece, whose places count from `shift`. */
export function appendOutcome(report: Outcome, next: Outcome, shift: number): void {
  // A large file has thousands of pieces, and few have anything to tell.
  if (next.firstDamage.length > 0) appendPlaces(report.firstDamage, next.firstDamage, shift);
  if (next.firstProblems.length > 0) appendPlaces(report.firstProblems, next.firstProblems, shift);
  if (next.notices.length > 0) report.notices = [...new Set([...report.notices, ...next.notices])];
  report.records += next.records;
  report.values += next.values;
  report.links += next.links;
  report.unread += next.unread;
  for (const name in next.problems) {
    const code = name as ProblemCode;
    report.problems[code] = (report.problems[code] ?? 0) + (next.problems[code] ?? 0);
  }
  report.whenEmpty ??= next.whenEmpty;
}

/** The notices of a whole file. */
export function noticesOf({ notices, whenEmpty, values, records }: Outcome): string[] {
  return whenEmpty && values === 0 && records > 0 && notices.length === 0 ? [whenEmpty] : notices;
}

export function placeName(file: string, record: number): string {
  return record > 0 ? `${file}:${record}` : file;
}
