// Reads the files of a command, on one thread or several, with progress and a summary.

import { fstatSync } from "node:fs";
import type { Extraction } from "../ingest/extraction.ts";
import type { Job } from "../ingest/job.ts";
import type { Outcome } from "../ingest/outcome.ts";
import type { Stats } from "../ingest/output/stats.ts";
import type { RowOptions } from "../ingest/sinks/rows.ts";
import { type ListedFile, listFiles } from "../node/files.ts";
import { readInTurn } from "../node/threads/in-turn.ts";
import { chooseThreads, plan } from "../node/threads/plan.ts";
import { warn } from "./io.ts";
import type { CommonFlags } from "./options.ts";
import { Progress } from "./progress.ts";
import { Summary } from "./summary.ts";
import { terminalOf } from "./terminal.ts";

function totalSize(files: readonly ListedFile[]): number {
  const sizes = files.map(({ path, size }) => (path === "-" ? fstatSync(0).size || Number.NaN : size));
  return sizes.reduce((sum, size) => sum + size, 0) || 0;
}

export class Run {
  readonly summary: Summary;
  /** How many threads have done the reading. */
  threads = 1;
  readonly #files: readonly ListedFile[];
  readonly #jobs: number | undefined;
  readonly #progress: Progress | undefined;
  readonly #stopping: AbortController | undefined;

  /** `streams` says that output comes during the work, where it would tear a bar on the same terminal. */
  constructor(paths: readonly string[], { quiet = false, jobs }: CommonFlags, streams: boolean) {
    this.summary = new Summary(quiet);
    this.#files = listFiles(paths.length > 0 ? paths : ["-"]);
    this.#jobs = jobs;
    // Only a run without output on the way has reason to stop early. It may then never block on a pipe, which is slower.
    if (!streams) this.#stopping = new AbortController();
    const terminal = quiet ? undefined : terminalOf(2);
    this.#progress =
      terminal && !(streams && terminalOf(1)) ? new Progress(terminal, totalSize(this.#files)) : undefined;
    if (quiet) return;
    if (this.#files.length === 0) warn(`linkwire: no files in ${paths.join(", ")}`);
    if (paths.length === 0 && fstatSync(0).isCharacterDevice() && process.stdin.isTTY) {
      warn("linkwire: reading standard input; end it with Ctrl-D, or name a file");
    }
  }

  /**
   * Makes every thread end its reading soon, so that `inTurn` or `inParallel` resolves with what has been read.
   * A read from a silent pipe stays pending and would hold up `process.exit`, so end the process by a signal.
   */
  stop(): void {
    this.#stopping?.abort();
  }

  async inTurn(extraction: Extraction): Promise<void> {
    const options = { jobs: this.#jobs, signal: this.#stopping?.signal };
    let told: Outcome | undefined;
    this.threads = await readInTurn(this.#files, extraction, options, ({ bytes, ended }) => {
      const { file, outcome } = extraction;
      if (ended) {
        this.summary.addFile(ended.file, ended.outcome);
        told = ended.outcome;
      } else if (outcome.unread > 0 && outcome !== told) this.summary.tellDamage(file, outcome.firstDamage);
      this.#progress?.update(bytes);
    }).finally(() => this.#progress?.clear());
    extraction.close();
  }

  /** Writes rows, or else counts. Gives `undefined`, having read nothing, where reading in turn is the better choice. */
  async inParallel(job: Job, rows: RowOptions | undefined): Promise<Stats | undefined> {
    const wanted = chooseThreads(this.#files, this.#jobs, rows !== undefined);
    if (wanted === 1) return undefined;
    const files = await plan(this.#files, job, wanted);
    const tasks = files.reduce((sum, file) => sum + file.tasks, 0);
    if (tasks <= 1) return undefined;
    const { runPool } = await import("../node/threads/pool.ts");
    const { outcomes, stats, threads } = await runPool(
      { files, job, rows },
      Math.min(wanted, tasks),
      this.#stopping?.signal,
      (bytes) => this.#progress?.update(bytes),
    ).finally(() => this.#progress?.clear());
    this.threads = threads;
    for (const { file, outcome } of outcomes) this.summary.addFile(file, outcome);
    return stats;
  }
}
