// What the limits of the process leave for more threads. A thread that runs into one can end the whole process.

import { closeSync, openSync, readFileSync } from "node:fs";
import { devNull } from "node:os";

/** A worker's event loop takes four. Any thread may also have an input and a module open. */
const DESCRIPTORS_PER_WORKER = 6;
const OWN_DESCRIPTORS = 3;
/** Of address space: V8's heap and code range, a stack, and what the C library reserves for a thread. */
const SPACE_PER_WORKER = 256 << 20;
const OWN_SPACE = 384 << 20;

/** How many more files could be opened, counted up to `wanted`. */
export function spareDescriptors(wanted: number): number {
  const opened: number[] = [];
  try {
    while (opened.length < wanted) opened.push(openSync(devNull, "r"));
  } catch (error) {
    // A sandbox may have no such device, which says nothing about the limit.
    if (!/^E[MN]FILE$/.test((error as NodeJS.ErrnoException).code ?? "")) return wanted;
  } finally {
    for (const fd of opened) closeSync(fd);
  }
  return opened.length;
}

/** The bytes that `ulimit -v` leaves. Only Linux tells. */
function spareAddressSpace(): number {
  try {
    const limit = /^Max address space +(\d+)/m.exec(readFileSync("/proc/self/limits", "latin1"));
    const used = limit && /^VmSize:\s+(\d+) kB/m.exec(readFileSync("/proc/self/status", "latin1"));
    if (limit && used) return Number(limit[1]) - Number(used[1]) * 1024;
  } catch {
    // There is no limit that we know of.
  }
  return Number.POSITIVE_INFINITY;
}

/** As many of the wanted threads as there is room for, with this one. */
export function affordableThreads(wanted: number): number {
  if (wanted === 1) return 1;
  const descriptors = spareDescriptors(OWN_DESCRIPTORS + (wanted - 1) * DESCRIPTORS_PER_WORKER);
  const workers = Math.min(
    (descriptors - OWN_DESCRIPTORS) / DESCRIPTORS_PER_WORKER,
    (spareAddressSpace() - OWN_SPACE) / SPACE_PER_WORKER,
  );
  return 1 + Math.max(0, Math.floor(workers));
}
