// Reads files on several threads, with the results that one would give.

import { Worker } from "node:worker_threads";
import { engine } from "../../engine/state.ts";
import { appendOutcome, emptyOutcome, type Outcome } from "../../ingest/outcome.ts";
import { type Stats, StatsBuilder } from "../../ingest/output/stats.ts";
import { OutputError } from "../output.ts";
import { Board, Stopped } from "./board.ts";
import { type Assignment, type WorkResult, work } from "./work.ts";

/** The assignment follows as a message. */
export interface WorkerData {
  memory: SharedArrayBuffer;
  thread: number;
  engine: "auto" | "js";
}

export interface WorkerMessage {
  workResult?: WorkResult;
  failure?: [message: string, isClosedPipe: boolean];
}

interface Helper {
  worker: Worker | undefined;
  /** Never rejects. A worker that could not start gives nothing: the others take its share. */
  result: Promise<WorkResult | Error | undefined>;
}

function startWorker(board: Board, thread: number): Helper {
  const choice = engine().name === "js" ? "js" : "auto";
  const workerData: WorkerData = { memory: board.memory, thread, engine: choice };
  let worker: Worker;
  try {
    // A small code range lets threads start under a cap on address space.
    worker = new Worker(new URL("./worker.cjs", import.meta.url), {
      workerData,
      resourceLimits: { codeRangeSizeMb: 16 },
      // Piping a worker's streams into ours would make our pipes non-blocking.
      stdout: true,
      stderr: true,
    });
  } catch {
    return { worker: undefined, result: Promise.resolve(undefined) };
  }
  const result = new Promise<WorkResult | Error | undefined>((resolve) => {
    worker.on("message", ({ workResult, failure }: WorkerMessage) =>
      resolve(failure ? new OutputError(...failure) : workResult),
    );
    worker.on("error", (error) => {
      if (board.hasClaimed(thread)) board.stop();
      resolve(board.hasClaimed(thread) ? error : undefined);
    });
  });
  return { worker, result };
}

function reportsByFile({ files, rows }: Assignment, workResults: readonly WorkResult[]): Outcome[] {
  const byTask: Outcome[] = [];
  for (const { reports } of workResults) for (const [task, report] of reports) byTask[task] = report;
  let task = 0;
  return files.map(({ tasks }) => {
    const report = emptyOutcome();
    for (const end = task + tasks; task < end; task++) appendOutcome(report, byTask[task], rows ? 0 : report.records);
    return report;
  });
}

function addStats(workResults: readonly WorkResult[]): Stats {
  const builder = new StatsBuilder();
  for (const { stats } of workResults) if (stats) builder.add(stats);
  return builder.build();
}

export class Pool {
  readonly #board: Board;
  readonly #helpers: Helper[] = [];

  constructor(maxThreads: number) {
    this.#board = Board.create(maxThreads);
  }

  /** Starts workers until there are this many threads, with the main one. They take long to start. */
  grow(threads: number): void {
    for (let thread = this.#helpers.length + 1; thread < threads; thread++) {
      this.#helpers.push(startWorker(this.#board, thread));
    }
  }

  /** Rows go to standard output. Returns each file's report, and the counts if no rows were asked for. */
  async run(
    assignment: Assignment,
    onProgress: (bytes: number) => void,
  ): Promise<{ reports: Outcome[]; stats: Stats }> {
    const board = this.#board;
    for (const { worker } of this.#helpers) worker?.postMessage(assignment);
    const showProgress = (): void => onProgress(board.bytesRead);
    const timer = setInterval(showProgress, 100);
    try {
      const own = await work(assignment, board, 0, showProgress).catch((error: unknown) => {
        if (!(error instanceof Stopped)) throw error;
      });
      // No task is left for a worker that has not come for one yet.
      const busy = this.#helpers.filter((_, index) => board.hasClaimed(index + 1));
      const workResults = own ? [own] : [];
      for (const result of await Promise.all(busy.map((helper) => helper.result))) {
        if (result instanceof Error) throw result;
        if (result) workResults.push(result);
      }
      return { reports: reportsByFile(assignment, workResults), stats: addStats(workResults) };
    } finally {
      clearInterval(timer);
    }
  }

  close(): void {
    this.#board.stop();
    for (const { worker } of this.#helpers) void worker?.terminate();
  }
}
