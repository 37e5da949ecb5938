// Chooses the number of threads, and divides files into tasks: a whole file, or a range of a large plain file of lines.

import { readSync } from "node:fs";
import { availableParallelism } from "node:os";
import { InputError } from "../../ingest/chunks.ts";
import { findCodec, SIGNATURE_LENGTH } from "../../ingest/codecs/index.ts";
import { isNotLog } from "../../ingest/collection.ts";
import { openInput } from "../../ingest/input.ts";
import type { Job } from "../../ingest/job.ts";
import { detect, HEAD_SIZE } from "../../ingest/readers/index.ts";
import type { ListedFile } from "../files.ts";
import { affordableThreads } from "../resources.ts";
import { FileSource } from "../source.ts";
import { RANGE_SIZE, type Split } from "./ranges.ts";
import { SplitState } from "./split-state.ts";

/** What one thread reads in about the time that it takes to start another. */
const BYTES_PER_THREAD = 64 << 20;
/** A guess, only for sharing out the work. */
const COMPRESSION_RATIO = 8;
/** A compressed file of this size is worth a thread of its own to unpack it. */
export const LARGE_COMPRESSED = BYTES_PER_THREAD / COMPRESSION_RATIO;
/** Past this, the threads mostly wait for the output. */
const MAX_DEFAULT_THREADS = 16;

export interface PlannedFile extends ListedFile {
  /** The number of its tasks. */
  tasks: number;
  split?: Split;
}

export const maxThreads = (): number => Math.min(availableParallelism(), MAX_DEFAULT_THREADS);

/** Opening thousands of files for a guess would take too long, so one that is not held is judged by its name. */
function isCompressed({ path, open }: ListedFile): boolean {
  if (!open) return /\.(?:t?gz|zst|br|xz|bz2)$/i.test(path);
  const head = new Uint8Array(SIGNATURE_LENGTH);
  try {
    readSync(open.fd, head, 0, head.length, 0);
  } catch {
    // Its own task will say what is wrong.
  }
  return findCodec(head, path) !== undefined;
}

const workOf = (file: ListedFile): number => file.size * (isCompressed(file) ? COMPRESSION_RATIO : 1);

/** How many threads should take tasks. With 1, files are read in turn, and other threads may unpack them. */
export function chooseThreads(files: readonly ListedFile[], jobs: number | undefined, writesRows: boolean): number {
  const most = jobs ?? maxThreads();
  if (files.some(({ path }) => path === "-")) return 1;
  // A download has no size yet. It often waits for its server, so two at a time pay even on one core.
  const downloads = files.filter(({ remote }) => remote && !remote.isPage).length;
  if (downloads > 1) return affordableThreads(jobs ?? Math.min(downloads, Math.max(most, 2)));
  const stored = files.reduce((sum, { size }) => sum + size, 0);
  if (most === 1 || (!jobs && stored < 2 * LARGE_COMPRESSED)) return 1;
  // Large files first, and no more of them than it takes to know.
  let [work, largestPacked, largePacked] = [0, 0, 0];
  for (const file of files.toSorted((a, b) => b.size - a.size)) {
    const own = workOf(file);
    work += own;
    if (own > file.size) largestPacked ||= own;
    if (own > file.size && file.size >= LARGE_COMPRESSED) largePacked += own;
    if (work > Math.max(most * BYTES_PER_THREAD, 2 * largePacked)) break;
  }
  // A thread can hold back only a few rows, so two that write those of large files mostly take turns.
  if (2 * Math.max(largestPacked, writesRows && most === 2 ? largePacked : 0) > work) return 1;
  return affordableThreads(jobs ?? Math.max(1, Math.min(most, Math.floor(work / BYTES_PER_THREAD))));
}

async function planSplit(file: ListedFile, job: Job): Promise<Split | undefined> {
  if (!file.open || (file.within && isNotLog(file.within.path))) return undefined;
  const { chunks, plainStart, close } = await openInput(new FileSource(file));
  try {
    if (plainStart === undefined) return undefined;
    const { value } = await chunks.next();
    if (!(value instanceof Uint8Array) || value.length < HEAD_SIZE || value[0] === 0) return undefined;
    const head = value.slice(0, HEAD_SIZE);
    if (!detect(head, job).isSplittable) return undefined;
    return { file: file.open, start: plainStart, head, memory: SplitState.allocate() };
  } finally {
    await close();
  }
}

/** A file of middling size is split only if there are too few others to keep the threads busy. */
export async function plan(files: readonly ListedFile[], job: Job, threads: number): Promise<PlannedFile[]> {
  const total = files.reduce((sum, { size }) => sum + size, 0);
  const planned: PlannedFile[] = [];
  for (const file of files) {
    const isLarge = file.size > 2 * RANGE_SIZE && (file.size > 16 * RANGE_SIZE || file.size > total / threads / 8);
    const split =
      isLarge &&
      !isCompressed(file) &&
      (await planSplit(file, job).catch((error: unknown) => {
        if (!(error instanceof InputError)) throw error;
      }));
    planned.push(
      split
        ? { ...file, split, tasks: Math.ceil((split.file.size - split.start) / RANGE_SIZE) }
        : { ...file, tasks: 1 },
    );
  }
  return planned;
}
