// What to read, and which links to keep. Plain data, so that threads can be given it.

import { MAX_LINE_LENGTH } from "../bulk/line-splitter.ts";
import { settle } from "../link/settings.ts";
import { type Condition, parseCondition, relCondition } from "./conditions.ts";
import { FIRST_CONDITION_BIT } from "./filter-bits.ts";
import { FORMAT_NAMES, type FormatName, HIGHEST_LIMIT, type ReaderOptions } from "./reader.ts";
import { LogFormat } from "./readers/log/log-format.ts";
import { formatTime, parseTime } from "./time.ts";

export interface JobOptions {
  /** Detected from the content if not given. */
  format?: FormatName | undefined;
  /** An absolute URI, for records that name none. A request path resolves against it. */
  base?: string | URL | undefined;
  /** The scheme of records that log a host and a path, but no scheme. */
  scheme?: "http" | "https" | undefined;
  /** Keeps only links of these relation types. */
  rel?: string | readonly string[] | undefined;
  /** Keeps only links that meet every condition, such as `as=font` or `status>=400`. */
  where?: string | readonly string[] | undefined;
  /** Keeps records from this time on: an ISO date or time, a span before now such as `24h`, or a `Date`. */
  since?: string | Date | undefined;
  /** Keeps records before this time. */
  until?: string | Date | undefined;
  /** The relation type of links that have none. */
  defaultRel?: string | undefined;
  /** The limit on a line or a record, in bytes: 16 MiB by default. */
  maxLength?: number | undefined;
  /** The server's own format string, for an access log. */
  logFormat?: string | undefined;
  /** The dotted JSON path, or the CSV column, that holds the Link field. */
  field?: string | undefined;
  /** The dotted JSON path, or the CSV column, that holds the request URL. */
  urlField?: string | undefined;
  /** In a `.warc.gz`, unpacks only the heads of responses. Faster, but blind to a damaged body. */
  skipBodies?: boolean | undefined;
  /** Also gives the `<link>` elements in the head of each HTML page. */
  html?: boolean | undefined;
}

export interface Job extends ReaderOptions {
  format: FormatName | undefined;
  defaultRel: string | undefined;
  /** In lowercase. None means all. */
  rels: readonly string[];
  where: readonly string[];
  since: number | undefined;
  until: number | undefined;
  skipBodies: boolean;
}

const UNITS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };
const ISO_TIME = /^\d{4}-\d\d-\d\d(?:[T ]\d\d(?::\d\d(?::\d\d(?:\.\d+)?)?)?(?:Z|[+-]\d\d(?::?\d\d)?)?)?$/i;

function toTime(name: string, given: string | Date | undefined, now: number): number | undefined {
  if (given === undefined) return undefined;
  let time = given instanceof Date ? given.getTime() : undefined;
  if (typeof given === "string") {
    const [, count, unit] = /^(\d+(?:\.\d+)?)([smhdw])$/.exec(given) ?? [];
    if (unit) time = Math.max(0, Math.round(now - Number(count) * UNITS[unit]));
    // An hour alone, as the field `hour` has it, is its start.
    else if (ISO_TIME.test(given)) time = parseTime(given.toUpperCase().replace(/^(.{13})(?!:)/, "$1:00"));
  }
  if (time !== undefined && !Number.isNaN(time)) return time;
  throw new TypeError(
    `${name} must be a date such as 2026-03-02, a time such as 2026-03-02T01:30:00Z, or a span such as 24h or 7d`,
  );
}

/** Throws a `TypeError` for an option that is wrong. */
export function toJob(options: JobOptions): Job {
  const { format, logFormat, field, urlField, scheme } = options;
  const { base, defaultRel, maxLength } = settle(
    { base: options.base, defaultRel: options.defaultRel, maxLength: options.maxLength },
    MAX_LINE_LENGTH,
  );
  if (format !== undefined && !FORMAT_NAMES.includes(format)) {
    throw new TypeError(`format must be one of ${FORMAT_NAMES.join(", ")}`);
  }
  if (scheme !== undefined && scheme !== "http" && scheme !== "https")
    throw new TypeError("scheme must be http or https");
  if (logFormat !== undefined) new LogFormat(logFormat);
  if (logFormat !== undefined && (format ?? "access") !== "access") {
    throw new TypeError(`a log format describes an access log, and the format is ${format}`);
  }
  const rels = [options.rel ?? []].flat().map((rel) => rel.toLowerCase());
  const blank = rels.find((rel) => !/^\S+$/.test(rel));
  if (blank !== undefined) throw new TypeError(`${JSON.stringify(blank)} is not one relation type`);
  const where = [options.where ?? []].flat();
  for (const condition of where) parseCondition(condition);
  if (options.html && options.skipBodies)
    throw new TypeError("the links in HTML cannot be read while bodies are skipped");
  const now = Date.now();
  const [since, until] = [toTime("since", options.since, now), toTime("until", options.until, now)];
  if (since !== undefined && until !== undefined && until <= since) {
    throw new TypeError(`until must be later than ${formatTime(since)}, as it keeps only records before its time`);
  }
  return {
    format: logFormat === undefined ? format : "access",
    base,
    scheme,
    maxLength: Math.min(Math.floor(maxLength), HIGHEST_LIMIT),
    field,
    urlField,
    logFormat,
    defaultRel,
    rels,
    where,
    since,
    until,
    skipBodies: Boolean(options.skipBodies),
    html: Boolean(options.html),
  };
}

/** Those of the response first. */
export function conditionsOf({ rels, where }: Job): Condition[] {
  const all = [...(rels.length > 0 ? [relCondition(rels)] : []), ...where.map(parseCondition)];
  return all.sort((a, b) => Number(b.field.isOfResponse) - Number(a.field.isOfResponse));
}

/** Names the filters that the bits of an outcome's `droppedBy` stand for. `what` is what they choose. */
export function droppedAll(job: Job, droppedBy: number, what = "link"): string {
  const filters: Pick<Condition, "name" | "reading">[] = [
    { name: `--since ${formatTime(job.since ?? 0)}` },
    { name: `--until ${formatTime(job.until ?? 0)}` },
    ...conditionsOf(job),
  ];
  const names = filters
    .filter((_, index) => droppedBy & filterBit(index))
    .map(({ name, reading }) => (reading ? `${name} (${reading})` : name));
  return `no ${what} is left: ${names.join(" and ")} ${names.length > 1 ? "together " : ""}dropped every one`;
}

/** A notice for each condition on a parameter that no link had, where a field has nearly that name. */
export function nearMisses(job: Job, metBy: number): string[] {
  return conditionsOf(job).flatMap(({ name, field, nearField }, index) =>
    nearField && !(metBy & filterBit(FIRST_CONDITION_BIT + index))
      ? `${name} tests the parameter ${JSON.stringify(field.param)}, which none of these links has; if you mean the field, write ${nearField}`
      : [],
  );
}

/** Filters past the last bit share it. */
export const filterBit = (index: number): number => 1 << Math.min(index, 30);
