// What each thread does, the main one too: take the next task until none is left.

import { indexOf, LF } from "../../ingest/bytes.ts";
import type { Gap } from "../../ingest/chunks.ts";
import { Extraction } from "../../ingest/extraction.ts";
import type { Job } from "../../ingest/job.ts";
import { type FileOutcome, feed, readSource } from "../../ingest/pipeline.ts";
import { type Detection, detect, openReader } from "../../ingest/readers/index.ts";
import type { Counters } from "../../ingest/scanner/counters.ts";
import { loadSink, type SinkPlan } from "../../ingest/sinks/plan.ts";
import { writeOut } from "../output.ts";
import type { NumberedGroup, ParquetPlan } from "../parquet/index.ts";
import { openSource, turnIfDue } from "../source.ts";
import { OrderedOutput } from "./ordered-output.ts";
import type { PlannedFile } from "./plan.ts";
import { RANGE_SIZE, RangeFile } from "./ranges.ts";
import type { Schedule } from "./schedule.ts";

export interface Assignment {
  files: readonly PlannedFile[];
  job: Job;
  sink: SinkPlan;
  /** Set if the rows are to become Parquet. */
  parquet: ParquetPlan | undefined;
}

export interface WorkResult {
  /** If the sink ignores them, a range's places count from its own first line. */
  outcomes: [task: number, outcomes: FileOutcome[]][];
  snapshot: unknown;
  /** Of Parquet. */
  groups: NumberedGroup[];
  counters: Counters | undefined;
}

/** Trades a range's count of lines for the count of those before it. */
type NumberLines = (lines: number) => Promise<number>;

function countLineFeeds(bytes: Uint8Array, { shortcut }: Extraction): number {
  if (shortcut) return shortcut.countLineFeeds(bytes);
  let count = 0;
  for (let at = indexOf(bytes, LF); at >= 0; at = indexOf(bytes, LF, at + 1)) count++;
  return count;
}

async function readRange(
  read: () => Iterable<Uint8Array | Gap>,
  detection: Detection,
  extraction: Extraction,
  numberLines: NumberLines | undefined,
): Promise<void> {
  extraction.resume();
  let chunks = read();
  let linesBefore = 0;
  if (numberLines) {
    const counted: (Uint8Array | Gap)[] = [];
    let lines = 0;
    for (const chunk of chunks) {
      counted.push(chunk);
      if (!("cause" in chunk)) lines += countLineFeeds(chunk, extraction);
    }
    // Each chunk overwrites the one before it.
    chunks = counted.length > 1 ? read() : counted;
    linesBefore = await numberLines(lines);
  }
  const reader = openReader(detection, extraction, linesBefore);
  if (reader) for await (const _ of feed(reader, chunks, extraction, { linesBefore }));
  extraction.end();
}

export async function work(
  { files, job, sink, parquet }: Assignment,
  schedule: Schedule,
  thread: number,
  signal: AbortSignal | undefined,
): Promise<WorkResult> {
  const kind = await loadSink(sink);
  const groups = parquet && new (await import("../parquet/index.ts")).GroupWriter(parquet);
  const output = new OrderedOutput(schedule, groups ?? { write: writeOut });
  let task = 0;
  const extraction = new Extraction(
    job,
    kind.open(sink, { job, write: (bytes) => output.write(bytes), task: () => task }),
  );
  const outcomes: WorkResult["outcomes"] = [];
  const advance = (bytes: number): Promise<void> => {
    schedule.throwIfCancelled();
    schedule.advance(thread, bytes);
    return output.flush();
  };

  async function readWhole(file: PlannedFile): Promise<FileOutcome[]> {
    const all: FileOutcome[] = [];
    const source = openSource(file, signal);
    let done = 0;
    for await (const ended of readSource(source, extraction)) {
      const bytes = source.position;
      await advance(bytes - done);
      done = bytes;
      if (ended && all.push(ended) && signal?.aborted) break;
    }
    return all;
  }

  task = schedule.claim(thread);
  /** Runs this thread's tasks below `end`. */
  async function runUntil(end: number, run: () => Promise<FileOutcome[]>): Promise<void> {
    for (; task < end; task = schedule.claim(thread)) {
      if (kind.writes) output.begin(task);
      outcomes.push([task, await run()]);
      if (kind.writes) output.end();
      await advance(0);
      await turnIfDue();
    }
  }

  let [first, rangesBefore] = [0, 0];
  for (const planned of files) {
    const { path, size, tasks, split } = planned;
    if (!split) await runUntil(first + 1, () => readWhole(planned));
    else if (task < first + tasks) {
      const file = new RangeFile(split, extraction.shortcut?.input);
      const detection = detect(split.head, job);
      extraction.begin(path);
      await runUntil(first + tasks, async () => {
        const range = task - first;
        const numberLines = kind.ignoresRecords?.(sink)
          ? undefined
          : (lines: number) => schedule.numberLines(rangesBefore + range, range === 0, lines);
        await readRange(() => file.read(range), detection, extraction, numberLines);
        schedule.advance(thread, Math.min(RANGE_SIZE, size - range * RANGE_SIZE));
        return [{ file: path, outcome: extraction.outcome }];
      });
    }
    first += tasks;
    if (split) rangesBefore += tasks;
  }
  await output.flush(true);
  extraction.close();
  return {
    outcomes,
    snapshot: extraction.sink.snapshot(),
    groups: groups?.groups ?? [],
    counters: extraction.shortcut?.counters,
  };
}
