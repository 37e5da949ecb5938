// Reads the files of a command, on one thread or several, with progress and a summary.

import { fstatSync } from "node:fs";
import type { Extraction } from "../ingest/extraction.ts";
import type { Job } from "../ingest/job.ts";
import type { Stats } from "../ingest/output/stats.ts";
import { readFile } from "../ingest/pipeline.ts";
import type { RowOptions } from "../ingest/sinks/rows.ts";
import { type ListedFile, listFiles } from "../node/files.ts";
import { defaultThreads, likelyThreads, plan } from "../node/threads/plan.ts";
import type { Pool } from "../node/threads/pool.ts";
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
  readonly #files: readonly ListedFile[];
  readonly #jobs: number | undefined;
  readonly #progress: Progress | undefined;

  /** `streams` says that output comes during the work, where it would tear a bar on the same terminal. */
  constructor(paths: readonly string[], { quiet = false, jobs }: CommonFlags, streams: boolean) {
    this.summary = new Summary(quiet);
    this.#files = listFiles(paths.length > 0 ? paths : ["-"]);
    this.#jobs = jobs;
    const terminal = quiet ? undefined : terminalOf(2);
    this.#progress =
      terminal && !(streams && terminalOf(1)) ? new Progress(terminal, totalSize(this.#files)) : undefined;
    if (quiet) return;
    if (this.#files.length === 0) warn(`linkwire: no files in ${paths.join(", ")}`);
    if (paths.length === 0 && fstatSync(0).isCharacterDevice() && process.stdin.isTTY) {
      warn("linkwire: reading standard input; end it with Ctrl-D, or name a file");
    }
  }

  async inTurn(extraction: Extraction): Promise<void> {
    let done = 0;
    try {
      for (const { path, size } of this.#files) {
        for await (const position of readFile(path, path, extraction)) {
          if (extraction.outcome.unread > 0) this.summary.tellDamage(path, extraction.outcome.firstDamage);
          this.#progress?.update(done + position);
        }
        this.summary.addFile(path, extraction.outcome);
        done += size;
      }
    } finally {
      this.#progress?.clear();
    }
    extraction.close();
  }

  /** Writes rows, or else counts. Gives `undefined`, having read nothing, where one thread is the better choice. */
  async inParallel(job: Job, rows: RowOptions | undefined): Promise<Stats | undefined> {
    const wanted = this.#jobs ?? defaultThreads(this.#files);
    if (wanted === 1 || this.#files.some(({ path }) => path === "-")) return undefined;
    let pool: Pool | undefined;
    const grow = async (threads: number): Promise<void> => {
      if (Math.min(threads, wanted) <= 1) return;
      pool ??= new (await import("../node/threads/pool.ts")).Pool(wanted);
      pool.grow(Math.min(threads, wanted));
    };
    try {
      // Workers start while the files are looked into.
      await grow(likelyThreads(this.#files));
      const files = await plan(this.#files, job, wanted);
      const tasks = files.reduce((sum, file) => sum + file.tasks, 0);
      await grow(tasks);
      if (!pool || tasks <= 1) return undefined;
      const { reports, stats } = await pool
        .run({ files, job, rows }, (bytes) => this.#progress?.update(bytes))
        .finally(() => this.#progress?.clear());
      for (const [index, { path }] of files.entries()) this.summary.addFile(path, reports[index]);
      return stats;
    } finally {
      pool?.close();
    }
  }
}
