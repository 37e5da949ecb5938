// Reads the files of a command, on one thread or several, with progress and a summary.

import { fstatSync } from "node:fs";
import { counters as codecCounters } from "../ingest/codecs/counters.ts";
import { Extraction } from "../ingest/extraction.ts";
import type { Job } from "../ingest/job.ts";
import type { Outcome } from "../ingest/outcome.ts";
import { type Counters, sumCounters } from "../ingest/scanner/counters.ts";
import type { Sink } from "../ingest/sink.ts";
import { loadSink, type ResultOf, type SinkName, type SinkPlan } from "../ingest/sinks/plan.ts";
import type { ListedFile } from "../node/files.ts";
import { holdFiles } from "../node/open-files.ts";
import { outputDescriptor } from "../node/output.ts";
import { readInTurn } from "../node/threads/in-turn.ts";
import { chooseThreads, maxThreads, type PlannedFile, plan } from "../node/threads/plan.ts";
import type { PoolResult } from "../node/threads/pool.ts";
import type { Assignment } from "../node/threads/work.ts";
import type { Inputs } from "./inputs.ts";
import { warn, writeOut } from "./io.ts";
import type { CommonFlags } from "./options.ts";
import type { Destination } from "./output.ts";
import { Progress } from "./progress.ts";
import { Summary } from "./summary.ts";
import { terminalOf } from "./terminal.ts";

/** Too little for anything to be optimised. */
const SMALL_INPUT = 1 << 20;
/** A small file that takes this many steps to read is compressed, and is large after all. */
const MANY_STEPS = 16;

function totalSize(files: readonly ListedFile[]): number {
  const sizes = files.map(({ path, size, remote }) =>
    path === "-" ? fstatSync(0).size || Number.NaN : remote ? Number.NaN : size,
  );
  return sizes.reduce((sum, size) => sum + size, 0) || 0;
}

export class Run {
  readonly summary: Summary;
  readonly #job: Job;
  readonly #files: readonly ListedFile[];
  readonly #jobs: number | undefined;
  readonly #progress: Progress | undefined;
  readonly #stopping: AbortController | undefined;
  readonly #isLarge: boolean;
  #tuned: Promise<void> | undefined;

  /** `streams` says that output comes during the work, where it would tear a bar on the same terminal. */
  constructor(inputs: Inputs, job: Job, { quiet = false, jobs }: CommonFlags, streams: boolean) {
    this.summary = new Summary(job, quiet);
    this.#job = job;
    this.#files = inputs.files;
    this.summary.unread = inputs.unread;
    holdFiles(this.#files);
    this.#jobs = jobs;
    // A pipe has no size.
    const size = totalSize(this.#files);
    this.#isLarge = size === 0 || size > SMALL_INPUT;
    // A worker takes twice as long to start once V8 is tuned. So a thread that may wait for one tunes at its first step.
    if (this.#isLarge && (jobs ?? maxThreads()) === 1) this.#tune();
    // Only a run without output on the way has reason to stop early. It may then never block on a pipe, which is slower.
    // A run that writes a file must not block either, so that it can clean up after a signal.
    if (!streams || outputDescriptor() !== 1) this.#stopping = new AbortController();
    const terminal = quiet ? undefined : terminalOf(2);
    this.#progress = terminal && !(streams && terminalOf(1)) ? new Progress(terminal, size) : undefined;
    if (quiet) return;
    if (this.#files.length + inputs.unread === 0) warn(`linkwire: no files in ${inputs.names.join(", ")}`);
    if (inputs.isImplied && fstatSync(0).isCharacterDevice() && process.stdin.isTTY) {
      warn("linkwire: reading standard input; end it with Ctrl-D, or name a file");
    }
  }

  /**
   * Makes every thread end its reading soon, so that `inTurn` or `read` resolves with what has been read.
   * A read from a silent pipe stays pending and would hold up `process.exit`, so end the process by a signal.
   */
  stop(): void {
    this.#stopping?.abort();
  }

  /** Feeds a sink on this thread, though others may unpack for it. */
  async inTurn<Snapshot>(sink: Sink<Snapshot>, files = this.#files): Promise<Snapshot> {
    await this.#tuned;
    const extraction = new Extraction(this.#job, sink);
    const options = { jobs: this.#jobs, signal: this.#stopping?.signal };
    let told: Outcome | undefined;
    let steps = 0;
    const threads = await readInTurn(files, extraction, options, ({ bytes, ended }, size) => {
      const { file, outcome } = extraction;
      steps = ended ? 0 : steps + 1;
      if (steps === (this.#isLarge ? 1 : MANY_STEPS)) this.#tune();
      if (ended) {
        this.summary.addFile(ended.file, ended.outcome);
        told = ended.outcome;
      } else if (outcome.unread > 0 && outcome !== told) this.summary.tellDamage(file, outcome.firstDamage);
      this.#progress?.update(bytes, files.length === 1 ? size : undefined);
    }).finally(() => this.#progress?.clear());
    extraction.close();
    this.#showCounters(threads, [extraction.shortcut?.counters]);
    return sink.snapshot();
  }

  /** Feeds the planned sink on as many threads as help, and gives what their snapshots merge to. */
  async read<Name extends SinkName>(sink: SinkPlan<Name>, destination?: Destination): Promise<ResultOf<Name>> {
    await this.#tuned;
    const job = this.#job;
    const kind = await loadSink(sink);
    const useful = destination?.isLocal ? 1 : chooseThreads(this.#files, this.#jobs, kind.writes === true);
    const threads = Math.min(useful, this.#jobs ?? kind.mostThreads ?? useful);
    const share = (files: PlannedFile[]) =>
      this.#share({ files, job, sink: sink as SinkPlan, parquet: destination?.parquet?.plan }, threads);
    // Counting in ranges may have to start again, which a pipe cannot.
    const maySplit = kind.writes || this.#files.every(({ identity }) => identity);
    const pooled =
      threads > 1 &&
      ((maySplit && (await share(await plan(this.#files, job, threads)))) ||
        (await share(this.#files.map((file) => ({ ...file, tasks: 1 })))));
    if (!pooled) {
      const write = destination?.write ?? writeOut;
      return kind.merge([await this.inTurn(kind.open(sink, { job, write, task: () => 0 }))]);
    }
    for (const { file, outcome } of pooled.outcomes) this.summary.addFile(file, outcome);
    for (const { groups } of pooled.results) destination?.parquet?.addGroups(groups);
    this.#showCounters(
      pooled.results.length,
      pooled.results.map(({ counters }) => counters),
    );
    return kind.merge(pooled.snapshots);
  }

  /** Gives nothing if there is only one task, or if the work must be done without ranges. */
  async #share(assignment: Assignment, threads: number): Promise<PoolResult | undefined> {
    const tasks = assignment.files.reduce((sum, file) => sum + file.tasks, 0);
    if (tasks <= 1) return undefined;
    const { runPool } = await import("../node/threads/pool.ts");
    if (this.#isLarge) this.#tune();
    const onProgress = (bytes: number) => this.#progress?.update(bytes);
    return runPool(assignment, Math.min(threads, tasks), this.#stopping?.signal, onProgress).finally(() =>
      this.#progress?.clear(),
    );
  }

  #tune(): void {
    this.#tuned ??= import("../node/v8-flags.ts").then(({ tuneV8 }) => tuneV8());
  }

  /** For tests, and for whoever wonders why a file is slow. It is no part of the public interface. */
  #showCounters(threads: number, all: readonly (Counters | undefined)[]): void {
    if (!process.env.LINKWIRE_COUNTERS) return;
    warn(JSON.stringify({ threads, unpackedHere: codecCounters.unpackedHere, ...sumCounters(all) }));
  }
}
