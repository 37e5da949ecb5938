// What reading a file, or a range of one, came to. Plain data, so that threads can send it.

import type { ProblemCode } from "../engine/problems.ts";
import type { ReaderOptions } from "./reader.ts";

/** How many places are kept of damage, of repairs and of notices. The rest are only counted. */
export const MAX_PLACES = 5;

export interface Place {
  /** 0 for the file as a whole. */
  record: number;
  message: string;
}

export interface Outcome {
  records: number;
  values: number;
  /** Links that passed the filters. For a sink that takes responses, those. */
  links: number;
  /** Records, or parts of the file, that could not be read. */
  unread: number;
  /** Records that a limit on time dropped because they have no time. */
  untimed: number;
  /** Pages whose HTML was not asked for, though a link that seems to be missing may be there. */
  passedPages: number;
  /** A bit for each filter that dropped something. */
  droppedBy: number;
  /** A bit for each condition on a parameter that some link had. */
  metBy: number;
  /** For each shape of text line, a bit for each column that gave a Link value. */
  linkColumns: Record<string, number>;
  problems: Partial<Record<ProblemCode, number>>;
  firstDamage: Place[];
  firstProblems: Place[];
  notices: Place[];
  /** The notice to give if the whole file turns out to hold no value. */
  whenEmpty: string | undefined;
  /** Whether the file has what these options name. */
  field: boolean;
  urlField: boolean;
}

/** Where a file was found, if not named by itself. */
export interface Within {
  /** The folder as the user named it. */
  readonly folder: string;
  /** From there, with `/` between the names. */
  readonly path: string;
}

/** A file, a member of an archive, or a folder, that has been read to its end. */
export interface FileOutcome {
  readonly file: string;
  readonly outcome: Outcome;
  readonly within?: Within | undefined;
  /** For a file in a folder that is no log. */
  readonly isSkipped?: boolean;
}

const COUNTS = ["records", "values", "links", "unread", "untimed", "passedPages"] as const;

export function emptyOutcome(): Outcome {
  return {
    records: 0,
    values: 0,
    links: 0,
    unread: 0,
    untimed: 0,
    passedPages: 0,
    droppedBy: 0,
    metBy: 0,
    linkColumns: {},
    problems: {},
    firstDamage: [],
    firstProblems: [],
    notices: [],
    whenEmpty: undefined,
    field: false,
    urlField: false,
  };
}

const MAX_CAUSES = 20;
const causeOf = ({ message }: Place): string => message.replace(/\d+/g, "");

/** Past the first places each new cause is kept too, since garbled lines come before the checksum that explains them. */
export function addDamage({ firstDamage }: Outcome, place: Place): void {
  if (firstDamage.length >= MAX_CAUSES) return;
  const isNew = (): boolean => !firstDamage.map(causeOf).includes(causeOf(place));
  if (firstDamage.length < MAX_PLACES || isNew()) firstDamage.push(place);
}

export function addNotice({ notices }: Outcome, notice: Place): void {
  if (notices.length < MAX_PLACES && !notices.some(({ message }) => message === notice.message)) notices.push(notice);
}

export function addLinkColumns({ linkColumns }: Outcome, shape: string, bits: number): void {
  linkColumns[shape] = (linkColumns[shape] ?? 0) | bits;
}

const TWO_COLUMNS =
  "Link values stand in two columns of this log, and both were read; if a client writes one of them, name the other with --log-format";

/** Adds the outcome of the file's next range, whose places count from `shift`. */
export function appendOutcome(outcome: Outcome, next: Outcome, shift: number): void {
  const shifted = ({ record, message }: Place): Place => ({ record: record && record + shift, message });
  for (const place of next.firstDamage) addDamage(outcome, shifted(place));
  outcome.firstProblems.push(...next.firstProblems.slice(0, MAX_PLACES - outcome.firstProblems.length).map(shifted));
  for (const notice of next.notices) addNotice(outcome, shifted(notice));
  for (const count of COUNTS) outcome[count] += next[count];
  for (const name in next.problems) {
    const code = name as ProblemCode;
    outcome.problems[code] = (outcome.problems[code] ?? 0) + (next.problems[code] ?? 0);
  }
  outcome.droppedBy |= next.droppedBy;
  for (const [shape, bits] of Object.entries(next.linkColumns)) addLinkColumns(outcome, shape, bits);
  outcome.metBy |= next.metBy;
  outcome.whenEmpty ??= next.whenEmpty;
  outcome.field ||= next.field;
  outcome.urlField ||= next.urlField;
}

/** The notices of a whole file. */
export function noticesOf(outcome: Outcome, { field, urlField }: Partial<ReaderOptions> = {}): Place[] {
  const { notices, whenEmpty, values, records, untimed, droppedBy } = outcome;
  const more: string[] = [];
  if (Object.values(outcome.linkColumns).some((bits) => (bits & (bits - 1)) !== 0)) more.push(TWO_COLUMNS);
  if (records > 0 && field !== undefined && !outcome.field)
    more.push(`--field ${field} names no key or column in this file`);
  if (values > 0 && urlField !== undefined && !outcome.urlField)
    more.push(`--url-field ${urlField} names no key or column in this file`);
  if (untimed > 0)
    more.push(
      `${untimed === 1 ? "1 record has no time, and was" : `${untimed} records have no time, and were`} left out by --since or --until`,
    );
  if (whenEmpty && values + untimed + droppedBy + notices.length + more.length === 0 && records > 0)
    more.push(whenEmpty);
  return [...notices, ...more.map((message) => ({ record: 0, message }))];
}

export function placeName(file: string, record: number): string {
  return record > 0 ? `${file}:${record}` : file;
}
