// Divides files into tasks: a whole file, or a piece of a large plain file of lines.

import { availableParallelism } from "node:os";
import { InputError, openInput } from "../../ingest/input.ts";
import type { Job } from "../../ingest/job.ts";
import { detect, HEAD_SIZE } from "../../ingest/readers/index.ts";
import type { ListedFile } from "../files.ts";

/** Small enough that a piece stays in the processor's cache, and that its rows can wait their turn. */
export const PIECE_SIZE = 1 << 20;
/** What one thread reads in about the time that it takes to start another. */
const BYTES_PER_THREAD = 64 << 20;
/** Guesses, only for choosing the number of threads. */
const COMPRESSION_RATIO = 8;
const COMPRESSED = /\.(?:gz|zst|br)$/i;
const CONTAINER = /\.(?:har|warc|wat|csv|tsv)$/i;
/** Past this, the threads mostly wait for the output. */
const MAX_DEFAULT_THREADS = 16;

export interface PlannedFile extends ListedFile {
  /** The number of its tasks. */
  tasks: number;
  /** For a file in pieces: where its text starts, and its first bytes. */
  split?: { start: number; head: Uint8Array };
}

export function defaultThreads(files: readonly ListedFile[]): number {
  const work = files.reduce((sum, { path, size }) => sum + size * (COMPRESSED.test(path) ? COMPRESSION_RATIO : 1), 0);
  return Math.max(1, Math.min(availableParallelism(), MAX_DEFAULT_THREADS, Math.floor(work / BYTES_PER_THREAD)));
}

/** How many threads the files will likely keep busy, judged by their names and sizes alone. */
export function likelyThreads(files: readonly ListedFile[]): number {
  const tasks = files.reduce(
    (sum, { path, size }) =>
      sum + (COMPRESSED.test(path) || CONTAINER.test(path) ? 1 : Math.ceil(size / BYTES_PER_THREAD)),
    0,
  );
  return Math.min(availableParallelism(), tasks);
}

async function planSplit(path: string, job: Job): Promise<PlannedFile["split"]> {
  const input = await openInput(path);
  try {
    if (!input.plain) return undefined;
    const { value } = await input.chunks[Symbol.asyncIterator]().next();
    if (!(value instanceof Uint8Array) || value.length < HEAD_SIZE || value[0] === 0) return undefined;
    const head = new Uint8Array(value.subarray(0, HEAD_SIZE));
    return detect(head, job).isSplittable ? { start: input.plain.start, head } : undefined;
  } finally {
    await input.close();
  }
}

/** A file of middling size is split only if there are too few others to keep the threads busy. */
export async function plan(files: readonly ListedFile[], job: Job, threads: number): Promise<PlannedFile[]> {
  const total = files.reduce((sum, { size }) => sum + size, 0);
  const planned: PlannedFile[] = [];
  for (const file of files) {
    const isLarge = file.size > 2 * PIECE_SIZE && (file.size > 16 * PIECE_SIZE || file.size > total / threads / 8);
    const split =
      isLarge &&
      (await planSplit(file.path, job).catch((error: unknown) => {
        // Its own task will say what is wrong.
        if (!(error instanceof InputError)) throw error;
      }));
    planned.push(
      split ? { ...file, split, tasks: Math.ceil((file.size - split.start) / PIECE_SIZE) } : { ...file, tasks: 1 },
    );
  }
  return planned;
}
