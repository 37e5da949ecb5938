// linkwire/logs: links from access logs, JSON logs, header dumps, CSV, HAR and WARC files.

import { useNativeHelpers } from "./native.ts";

useNativeHelpers();

export type { Stats } from "../ingest/output/stats.ts";
export {
  type Damage,
  LinkReadError,
  type LogOptions,
  type LogSource,
  readLogs,
  summarize,
} from "../ingest/read-logs.ts";
export type { LogRecord } from "../ingest/sinks/links.ts";
