// Writes to a descriptor synchronously: a slow reader holds us up, so nothing queues.

import { writeSync } from "node:fs";

/** The output could not be written whole. */
export class OutputError extends Error {
  /** Whoever read it has gone, as `head` does. That is a normal end. */
  readonly isClosedPipe: boolean;

  constructor(message: string, isClosedPipe: boolean) {
    super(message);
    this.isClosedPipe = isClosedPipe;
  }
}

/** Resolves when a word of shared memory has reached that value. */
export type WaitFor = (words: Int32Array, index: number, wanted: number) => Promise<void>;

/** Where a thread's rows go in its turn. */
export interface Outlet {
  /** The bytes are valid only during the call. */
  write(bytes: Uint8Array): void;
  /** The last row of a task has been written, and another thread may be next. */
  endTurn?(): void;
  /** Does the work that needs no turn. */
  flush?(waitFor: WaitFor): Promise<void>;
}

const pause = new Int32Array(new SharedArrayBuffer(4));

export function writeAll(fd: number, data: Uint8Array | string): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let at = 0, delay = 0.05; at < bytes.length; ) {
    try {
      at += writeSync(fd, bytes, at);
      delay = 0.05;
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code !== "EAGAIN") {
        const isClosedPipe = code === "EPIPE" || code === "ECONNRESET";
        throw new OutputError(`cannot write the output, which is incomplete: ${message}`, isClosedPipe);
      }
      // Another process may have made a shared pipe non-blocking.
      Atomics.wait(pause, 0, 0, delay);
      delay = Math.min(delay * 2, 20);
    }
  }
}

let output = 1;

/** Where results go: standard output, unless it was redirected. A worker thread must be told. */
export const outputDescriptor = (): number => output;

export function redirectOutput(fd: number): void {
  output = fd;
}

export function writeOut(data: Uint8Array | string): void {
  writeAll(output, data);
}
