// linkwire/logs: links from access logs, JSON logs, header dumps, CSV, HAR and WARC files.

import { fileURLToPath } from "node:url";
import type { Stats } from "../ingest/output/stats.ts";
import {
  countLinks,
  type LogOptions,
  type RecordOptions,
  readRecords,
  type SummaryOptions,
} from "../ingest/read-logs.ts";
import type { LogRecord } from "../ingest/sinks/links.ts";
import { listStreams, type Source, type StreamSource } from "../ingest/source.ts";
import { listFiles } from "./files.ts";
import { useNativeHelpers } from "./native.ts";
import { FileSource } from "./source.ts";

export { type Damage, LinkReadError } from "../ingest/read-logs.ts";
export type { LogOptions, LogRecord, RecordOptions, Stats, SummaryOptions };

/** The path of a file or folder, a `Blob` or `File`, a list of either, or a stream of bytes. `-` is standard input. */
export type LogSource = string | URL | readonly (string | URL)[] | StreamSource;

const isPath = (source: unknown): source is string | URL => typeof source === "string" || source instanceof URL;

function* listSources(source: LogSource): Generator<Source> {
  // Not on import, where a bundler may drop it as a side effect.
  useNativeHelpers();
  const paths: readonly unknown[] = Array.isArray(source) ? source : [source];
  if (!paths.every(isPath)) return yield* listStreams(source as StreamSource);
  const files = listFiles(paths.map((path) => (typeof path === "string" ? path : fileURLToPath(path))));
  for (const file of files) yield new FileSource(file);
}

/**
 * Yields, in batches, each record that has links or problems. Format and compression are told from
 * the content. Loads the Wasm engine, unless `init` has made a choice.
 */
export function readLogs(source: LogSource, options: RecordOptions = {}): AsyncGenerator<LogRecord[], void, undefined> {
  return readRecords(listSources(source), options);
}

/** Counts links by relation type, target host, parameter and problem, as `linkwire stats --json` does. */
export function summarize(source: LogSource, options: SummaryOptions = {}): Promise<Stats> {
  return countLinks(listSources(source), options);
}
