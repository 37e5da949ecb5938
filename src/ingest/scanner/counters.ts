/** Who did the work on a log's lines. Tests assert these, so that a lost fast path does not pass unnoticed. */
export const newCounters = () => ({
  /** Lines that the kernel skipped, or took to rows or counts. */
  kernelLines: 0,
  /** Lines in which it found the values, for TypeScript to parse. */
  foundLines: 0,
  /** Lines that it handed back unread. */
  handedBackLines: 0,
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
});

export type Counters = ReturnType<typeof newCounters>;
