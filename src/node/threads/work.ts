// What each thread does, the main one too: take the next task until none is left.
//
// A range is read on a bet: that no line is open at its start, and that the preamble of the file's head still holds.
// The range before it finds out. If the bet is lost, that range's reader goes on to the end of the file, and the output
// of the later ranges is dropped. Counts cannot be taken back, so a run that only counts starts again without ranges.

import { closeSync } from "node:fs";
import { indexOf, LF } from "../../ingest/bytes.ts";
import type { Chunks, Gap } from "../../ingest/chunks.ts";
import { Extraction } from "../../ingest/extraction.ts";
import type { Job } from "../../ingest/job.ts";
import { type FileOutcome, feed, readSource } from "../../ingest/pipeline.ts";
import type { Reader } from "../../ingest/reader.ts";
import { type Detection, detect, openReader } from "../../ingest/readers/index.ts";
import type { Counters } from "../../ingest/scanner/counters.ts";
import { loadSink, type SinkKind, type SinkPlan } from "../../ingest/sinks/plan.ts";
import type { Source } from "../../ingest/source.ts";
import { openListed, SHARES_DESCRIPTORS } from "../open-files.ts";
import { type Outlet, writeOut } from "../output.ts";
import type { NumberedGroup, ParquetPlan } from "../parquet/index.ts";
import { sourceOpener, turnIfDue } from "../source.ts";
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

export interface TaskResult {
  task: number;
  /** The first task whose input it has not read. Any between the two do not count. */
  next: number;
  /** If the sink ignores records, a range's places count from its own first line. */
  outcomes: FileOutcome[];
  /** Of a sink that writes. */
  snapshot: unknown;
}

export interface WorkResult {
  tasks: TaskResult[];
  snapshot: unknown;
  /** Of Parquet. */
  groups: NumberedGroup[];
  counters: Counters | undefined;
}

/** A split file, whose tasks are those from `first` up to `end`. */
interface Ranges {
  file: RangeFile;
  detection: Detection;
  size: number;
  first: number;
  end: number;
}

function countLineFeeds(bytes: Uint8Array, { shortcut }: Extraction): number {
  if (shortcut) return shortcut.countLineFeeds(bytes);
  let count = 0;
  for (let at = indexOf(bytes, LF); at >= 0; at = indexOf(bytes, LF, at + 1)) count++;
  return count;
}

class Work {
  readonly extraction: Extraction;
  readonly results: TaskResult[] = [];
  readonly #schedule: Schedule;
  readonly #thread: number;
  readonly #signal: AbortSignal | undefined;
  /** Only for a sink that writes. */
  readonly #output: OrderedOutput | undefined;
  readonly #numbersLines: boolean;
  #task = 0;
  #next = 0;

  constructor(
    { job, sink }: Assignment,
    kind: SinkKind<SinkPlan, unknown>,
    outlet: Outlet,
    { schedule, thread, signal }: Seat,
  ) {
    this.#schedule = schedule;
    this.#thread = thread;
    this.#signal = signal;
    this.#output = kind.writes ? new OrderedOutput(schedule, outlet) : undefined;
    this.#numbersLines = !kind.ignoresRecords?.(sink);
    const write = (bytes: Uint8Array): void => this.#output?.write(bytes);
    this.extraction = new Extraction(job, kind.open(sink, { job, write, task: () => this.#task }));
  }

  async run(files: readonly PlannedFile[]): Promise<void> {
    const { extraction } = this;
    const open = await sourceOpener(files, extraction, this.#signal);
    this.#task = this.#schedule.claim(this.#thread);
    let end = 0;
    for (const planned of files) {
      const { path, size, tasks, split } = planned;
      end += tasks;
      if (this.#task >= end) continue;
      if (split) {
        const { fd } = SHARES_DESCRIPTORS ? split.file : openListed(planned);
        const file = new RangeFile({ ...split, file: { ...split.file, fd } }, extraction.shortcut?.input);
        const ranges = { file, detection: detect(split.head, extraction.job), size, first: end - tasks, end };
        extraction.begin(path);
        while (this.#task < end) await this.#runTask(() => this.#readRange(ranges));
        if (!SHARES_DESCRIPTORS) closeSync(fd);
      } else await this.#runTask(() => this.#readWhole(open(planned)));
    }
    await this.#output?.flush(true);
    extraction.close();
  }

  async #runTask(read: () => Promise<FileOutcome[]>): Promise<void> {
    const [task, output] = [this.#task, this.#output];
    this.#next = task + 1;
    output?.begin(task);
    const outcomes = await read();
    output?.end(this.#next);
    this.results.push({ task, next: this.#next, outcomes, snapshot: output && this.extraction.sink.snapshot() });
    await this.#advance(0);
    this.#task = this.#schedule.claim(this.#thread);
  }

  async #advance(bytes: number): Promise<void> {
    this.#schedule.throwIfCancelled();
    this.#schedule.advance(this.#thread, bytes);
    await this.#output?.flush();
    await turnIfDue();
  }

  async #readWhole(source: Source): Promise<FileOutcome[]> {
    const all: FileOutcome[] = [];
    let done = 0;
    for await (const ended of readSource(source, this.extraction)) {
      const bytes = source.position;
      await this.#advance(bytes - done);
      done = bytes;
      if (ended && all.push(ended) && this.#signal?.aborted) break;
    }
    return all;
  }

  async #readRange(ranges: Ranges): Promise<FileOutcome[]> {
    const { extraction } = this;
    const { file, detection } = ranges;
    const range = this.#task - ranges.first;
    extraction.resume();
    let chunks: Iterable<Uint8Array | Gap> = file.read(range);
    let linesBefore = 0;
    if (this.#numbersLines) {
      const counted: (Uint8Array | Gap)[] = [];
      let lines = 0;
      for (const chunk of chunks) {
        counted.push(chunk);
        if (!("cause" in chunk)) lines += countLineFeeds(chunk, extraction);
      }
      // Each chunk overwrites the one before it.
      chunks = counted.length > 1 ? file.read(range) : counted;
      linesBefore = await file.state.numberLines(range, lines, this.#schedule.waitFor);
    }
    const reader = openReader(detection, extraction, linesBefore);
    if (reader) {
      if (range > 0) reader.resume?.(detection.preamble);
      for await (const _ of feed(reader, this.#chunksFor(reader, chunks, ranges), extraction, { linesBefore }));
    }
    extraction.end();
    return [{ file: extraction.file, outcome: extraction.outcome }];
  }

  /** The range's own chunks, and then those of the rest of the file if no other reader can go on from there. */
  async *#chunksFor(reader: Reader, own: Iterable<Uint8Array | Gap>, ranges: Ranges): Chunks {
    const { file, detection, size, first, end } = ranges;
    const sizeOf = (task: number): number => Math.min(RANGE_SIZE, size - (task - first) * RANGE_SIZE);
    yield* own;
    this.#schedule.advance(this.#thread, sizeOf(this.#task));
    if (this.#next === end || reader.preamble === detection.preamble) return;
    if (!this.#output) return this.#schedule.startAgain();
    // An earlier range may have lost the bet too.
    if (!(await this.#output.waitForTurn())) return;
    const unclaimed = this.#schedule.skipTo(end);
    for (let task = this.#next; task < end && !this.#signal?.aborted; task++) {
      yield* file.read(task - first);
      await this.#advance(task < unclaimed ? 0 : sizeOf(task));
    }
    this.#next = end;
  }
}

/** A thread's place among the others. */
interface Seat {
  schedule: Schedule;
  thread: number;
  signal: AbortSignal | undefined;
}

export async function work(assignment: Assignment, seat: Seat): Promise<WorkResult> {
  const { files, sink, parquet } = assignment;
  const groupWriter = parquet && new (await import("../parquet/index.ts")).GroupWriter(parquet);
  const own = new Work(assignment, await loadSink(sink), groupWriter ?? { write: writeOut }, seat);
  await own.run(files);
  return {
    tasks: own.results,
    snapshot: own.extraction.sink.snapshot(),
    groups: groupWriter?.groups ?? [],
    counters: own.extraction.shortcut?.counters,
  };
}
