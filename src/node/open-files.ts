// A log may be rotated at any moment. So a file is opened once, and every thread reads that descriptor.

import { closeSync, fstatSync, openSync, readSync, type Stats } from "node:fs";
import { dirname } from "node:path";
import { CHUNK_SIZE } from "../ingest/chunks.ts";
import { findRenamed, type ListedFile, type OpenFile } from "./files.ts";
import { spareDescriptors } from "./resources.ts";

/** More would take long to open, since Linux makes the process wait each time that its table of descriptors grows. */
const MAX_HELD = 200;
/** Descriptors that holding leaves for threads, modules and the other files. */
const RESERVE = 16;
const TAIL_SIZE = 64;

/** On Deno each thread has descriptors of its own, so there whoever reads a file opens it again. */
export const SHARES_DESCRIPTORS = !process.versions.deno;

export const SHRANK = "the file was truncated while it was read, and the rest of it is lost";
const REPLACED = "another file took this name before it was read, and the one that was listed is gone";

function readTail(fd: number, size: number): Uint8Array {
  const tail = new Uint8Array(TAIL_SIZE);
  return tail.subarray(0, readSync(fd, tail, 0, TAIL_SIZE, size - TAIL_SIZE));
}

/** Notes what `hasShrunk` needs. A file that is read at once and in one call needs no tail. */
export function watch(fd: number, size: number, isHeld = false): OpenFile {
  const tail = (isHeld || size > CHUNK_SIZE) && size >= TAIL_SIZE ? readTail(fd, size) : undefined;
  // Some writers make a file of zeros first, and then fill it in.
  return { fd, size, tail: tail?.at(-1) ? tail : undefined };
}

/** The tail tells of a file that was truncated and has grown again, as logrotate's `copytruncate` leaves it. */
export function hasShrunk({ fd, size, tail }: OpenFile): boolean {
  return tail ? Buffer.compare(tail, readTail(fd, size)) !== 0 : fstatSync(fd).size < size;
}

/** Opens a path if it is the file that `isListed` knows. */
function openIf(
  path: string,
  size: number,
  isHeld: boolean,
  isListed: (stats: Stats) => boolean,
): OpenFile | undefined {
  const fd = openSync(path, "r");
  let file: OpenFile | undefined;
  try {
    const stats = fstatSync(fd);
    if (isListed(stats)) file = stats.size < size ? { fd, size, tail: undefined } : watch(fd, stats.size, isHeld);
    return file;
  } finally {
    if (!file) closeSync(fd);
  }
}

/** Opens the regular file that was listed, even if it has another name in its folder by now. */
export function openListed({ path, size, identity }: ListedFile, isHeld = false): OpenFile {
  const hasNumber = ({ ino }: Stats): boolean => !identity || ino === identity.ino;
  // Some network file systems number a file anew from time to time.
  const isUntouched = (stats: Stats): boolean => stats.ctimeMs === identity?.ctimeMs && stats.size === size;
  try {
    const file = openIf(path, size, isHeld, hasNumber);
    if (file) return file;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
  }
  const renamed = identity && findRenamed(dirname(path), identity);
  const file = renamed ? openIf(renamed, size, isHeld, hasNumber) : openIf(path, size, isHeld, isUntouched);
  if (!file) throw new Error(REPLACED);
  return file;
}

/** Opens the largest files at once and for good, so that no rotation can take them away before their turn. */
export function holdFiles(files: readonly ListedFile[]): void {
  const held: [ListedFile, OpenFile][] = [];
  const regular = files.filter(({ identity }) => identity).sort((a, b) => b.size - a.size);
  for (const file of regular.slice(0, MAX_HELD)) {
    try {
      held.push([file, openListed(file, true)]);
    } catch {
      // It is tried again in its turn, and then says what is wrong.
    }
  }
  const lacking = held.length > 1 ? RESERVE - spareDescriptors(RESERVE) : 0;
  for (const [, { fd }] of held.splice(Math.max(1, held.length - lacking))) closeSync(fd);
  for (const [file, open] of held) file.open = open;
}
