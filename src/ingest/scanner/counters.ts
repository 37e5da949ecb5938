import * as memory from "./memory.ts";

/** Who did the work on a log's lines. Tests assert these, so that a lost fast path does not pass unnoticed. */
export const newCounters = () => ({
  /** Lines that the kernel skipped, or took to rows or counts. */
  kernelLines: 0,
  /** Lines in which it found the values, for TypeScript to parse. */
  foundLines: 0,
  /** Lines that it handed back unread. */
  handedBackLines: 0,
  /** Lines that TypeScript took out of a wrapper, and in which the kernel found the record. */
  wrappedLines: 0,
  /** Records that TypeScript read, and that the kernel took to rows or counts. */
  servedRecords: 0,
  /** Responses of which it gave an audit only a digest. */
  digests: 0,
  /** Malformed values that it served: with repairs of its own, and from the host's tape. */
  kernelRepairs: 0,
  hostTapes: 0,
  /** Lines that it skipped after one look, since they show no sign of a link. */
  quietLines: 0,
  /** Bare values, and Link fields of a text log, that it tokenized where they lay. */
  valueLines: 0,
  tapedFields: 0,
  /** Rows that it wrote without choosing cell by cell. */
  defaultRows: 0,
  /** JSON keys that it had to look up, since they came in a new order. */
  searchedKeys: 0,
  /** Input that was not copied to the kernel, since it was read to there. */
  bytesInPlace: 0,
  /** The lines that TypeScript had work on, by the reason. */
  reasons: {} as Record<string, number>,
});

export type Counters = ReturnType<typeof newCounters>;

export const REASONS: Readonly<Record<number, string>> = {
  [memory.PARTIAL_LINE]: "a partial line",
  [memory.COMMENT]: "a comment or a directive",
  [memory.ODD_BYTES]: "unusual bytes",
  [memory.NO_LAYOUT]: "text that is no record",
  [memory.ODD_JSON]: "unusual JSON",
  [memory.OBJECT_LIST]: "a list of objects",
  [memory.REPEATED_KEY]: "a repeated key",
  [memory.STRAY_LINK]: "a link under another key",
  [memory.ODD_WRAPPER]: "an unusual wrapper",
  [memory.ODD_REQUEST]: "an unusual URL, host or method",
  [memory.ODD_DATE]: "an unusual time",
  [memory.NO_RESPONSE]: "JSON without a status",
  [memory.NO_TASK]: "a job that needs objects",
  [memory.ODD_VALUE]: "an unusual Link value",
  [memory.ODD_CELL]: "an unusual cell",
  [memory.MAY_HAVE_FINDING]: "a possible finding",
  [memory.INTERIM]: "an interim response",
  [memory.NO_DIGEST]: "a response that the audit must read",
};

/** Adds up the counters of several threads. */
export function sumCounters(all: readonly (Counters | undefined)[]): Partial<Counters> {
  const sums: Record<string, number> = {};
  const reasons: Record<string, number> = {};
  const add = (to: Record<string, number>, counts: Record<string, number>): void => {
    for (const [name, count] of Object.entries(counts)) to[name] = (to[name] ?? 0) + count;
  };
  for (const { reasons: own, ...counts } of all.filter((counters) => counters !== undefined)) {
    add(sums, counts);
    add(reasons, own);
  }
  return { ...sums, reasons };
}
