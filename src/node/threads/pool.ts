// Reads files on several threads, with the results that one would give.

import { Folders } from "../../ingest/collection.ts";
import { appendOutcome, emptyOutcome } from "../../ingest/outcome.ts";
import type { FileOutcome } from "../../ingest/pipeline.ts";
import { loadSink } from "../../ingest/sinks/plan.ts";
import { OutputError } from "../output.ts";
import { Cancelled, Schedule } from "./schedule.ts";
import { Thread } from "./thread.ts";
import { type Assignment, type TaskResult, type WorkResult, work } from "./work.ts";
import type { WorkReply } from "./worker.ts";

export interface PoolResult {
  /** Of each file and member, in order. */
  outcomes: FileOutcome[];
  snapshots: unknown[];
  /** Of each thread that took part. */
  results: WorkResult[];
}

/** The tasks that count, each under its number. */
function standingTasks(results: readonly WorkResult[]): TaskResult[] {
  const standing: TaskResult[] = [];
  let next = 0;
  for (const result of results.flatMap(({ tasks }) => tasks).sort((a, b) => a.task - b.task)) {
    if (result.task < next) continue;
    standing[result.task] = result;
    next = result.next;
  }
  return standing;
}

function joinOutcomes({ files, job }: Assignment, byTask: readonly TaskResult[], isNumbered: boolean): FileOutcome[] {
  let first = 0;
  const ended = files.flatMap(({ path, within, tasks, split }): FileOutcome[] => {
    first += tasks;
    const parts = byTask.slice(first - tasks, first).flatMap(({ outcomes }) => outcomes);
    if (!split) return parts;
    const outcome = emptyOutcome();
    for (const part of parts) appendOutcome(outcome, part.outcome, isNumbered ? 0 : outcome.records);
    return [{ file: path, within, outcome }];
  });
  const folders = new Folders(job);
  return [...ended.flatMap((file) => folders.add(file)), ...folders.end()];
}

/**
 * Rows are written to the output. After the signal, it resolves with what has been read.
 * For a sink that does not write, it gives nothing if a file turns out not to be readable in ranges.
 */
export async function runPool(
  assignment: Assignment,
  threads: number,
  signal: AbortSignal | undefined,
  onProgress: (bytes: number) => void,
): Promise<PoolResult | undefined> {
  const schedule = Schedule.create(threads);
  const workers = Array.from({ length: threads - 1 }, (_, index) => {
    // The others take the share of a worker that could not start.
    const worker = new Thread<WorkReply>(() => schedule.hasClaimed(index + 1) && schedule.cancel());
    worker.send({ assignment, memory: schedule.memory, thread: index + 1 });
    return worker;
  });
  const stop = (): void => {
    schedule.close();
    for (const worker of workers) worker.send("stop");
  };
  if (signal?.aborted) stop();
  signal?.addEventListener("abort", stop);
  const timer = setInterval(() => onProgress(schedule.bytesRead), 100);
  try {
    const own = await work(assignment, { schedule, thread: 0, signal }).catch((error: unknown) => {
      if (!(error instanceof Cancelled)) throw error;
    });
    const results = own ? [own] : [];
    for (const [index, worker] of workers.entries()) {
      const reply = await worker.receive();
      if (reply?.failure) throw new OutputError(...reply.failure);
      if (reply?.result) results.push(reply.result);
      if (!reply && schedule.hasClaimed(index + 1)) throw worker.error;
    }
    if (schedule.mustStartAgain) return undefined;
    const { ignoresRecords, writes } = await loadSink(assignment.sink);
    const tasks = standingTasks(results);
    return {
      outcomes: joinOutcomes(assignment, tasks, !ignoresRecords?.(assignment.sink)),
      snapshots: [...results, ...(writes ? Object.values(tasks) : [])].map(({ snapshot }) => snapshot),
      results,
    };
  } finally {
    clearInterval(timer);
    signal?.removeEventListener("abort", stop);
    schedule.cancel();
    for (const worker of workers) worker.close();
  }
}
