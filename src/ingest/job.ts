// What to read, and which links to keep. Plain data, so that threads can be given it.

import { MAX_LINE_LENGTH } from "../bulk/line-splitter.ts";
import { settle } from "../link/settings.ts";
import { FORMAT_NAMES, type FormatName, type ReaderOptions } from "./reader.ts";
import { compileLogFormat } from "./readers/log/log-format.ts";

export interface JobOptions {
  /** Detected from the content if not given. */
  format?: FormatName | undefined;
  /** An absolute URI, for records that name none. A request path resolves against it. */
  base?: string | URL | undefined;
  /** Keeps only links of these relation types. */
  rel?: string | readonly string[] | undefined;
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
}

/** A field or parameter, and the pattern that it must match. */
export type Condition = readonly [name: string, pattern: string];

export interface Job extends ReaderOptions {
  format: FormatName | undefined;
  defaultRel: string | undefined;
  /** In lowercase. None means all. */
  rels: readonly string[];
  where: readonly Condition[];
  skipBodies: boolean;
}

/** V8's strings end at about 512 MiB, and a row can be several times as long as its line. */
const HIGHEST_LIMIT = 256 << 20;

/** Throws a `TypeError` for an option that is wrong. */
export function toJob(options: JobOptions, where: readonly Condition[] = []): Job {
  const { format, logFormat, field, urlField } = options;
  const { base, defaultRel, maxLength } = settle(
    { base: options.base, defaultRel: options.defaultRel, maxLength: options.maxLength },
    MAX_LINE_LENGTH,
  );
  if (format !== undefined && !FORMAT_NAMES.includes(format)) {
    throw new TypeError(`format must be one of ${FORMAT_NAMES.join(", ")}`);
  }
  if (logFormat !== undefined) compileLogFormat(logFormat);
  if (logFormat !== undefined && (format ?? "access") !== "access") {
    throw new TypeError(`a log format describes an access log, and the format is ${format}`);
  }
  const rels = [options.rel ?? []].flat().map((rel) => rel.toLowerCase());
  const blank = rels.find((rel) => !/^\S+$/.test(rel));
  if (blank !== undefined) throw new TypeError(`${JSON.stringify(blank)} is not one relation type`);
  return {
    format: logFormat === undefined ? format : "access",
    base,
    maxLength: Math.min(Math.floor(maxLength), HIGHEST_LIMIT),
    field,
    urlField,
    logFormat,
    defaultRel,
    rels,
    where,
    skipBodies: Boolean(options.skipBodies),
  };
}
