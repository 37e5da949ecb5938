// linkwire/logs where there are no paths: in a browser or a web worker.

import type { Stats } from "./output/stats.ts";
import { countLinks, type LogOptions, type RecordOptions, readRecords, type SummaryOptions } from "./read-logs.ts";
import type { LogRecord } from "./sinks/links.ts";
import { listStreams, type Source, type StreamSource } from "./source.ts";

export { type Damage, LinkReadError } from "./read-logs.ts";
export type { LogOptions, LogRecord, RecordOptions, Stats, StreamSource as LogSource, SummaryOptions };

function* listSources(source: StreamSource): Generator<Source> {
  if ([source].flat().some((item) => typeof item === "string" || item instanceof URL)) {
    throw new TypeError("a path cannot be read here; give a File, a Blob or a stream, such as a response's body");
  }
  yield* listStreams(source);
}

/** Yields, in batches, each record that has links or problems. */
export function readLogs(
  source: StreamSource,
  options: RecordOptions = {},
): AsyncGenerator<LogRecord[], void, undefined> {
  return readRecords(listSources(source), options);
}

/** Counts links by relation type, target host, parameter and problem. */
export function summarize(source: StreamSource, options: SummaryOptions = {}): Promise<Stats> {
  return countLinks(listSources(source), options);
}
