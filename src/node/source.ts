// Raw bytes from a file, standard input or a caller's stream.

import { closeSync, fstatSync, open, openSync, read, readdirSync, readSync, statSync } from "node:fs";
import { type ByteSource, readChunks } from "../bulk/chunks.ts";
import { asBuffer, CHUNK_SIZE, type Chunks, InputError, slices } from "../ingest/chunks.ts";

export interface Source {
  readonly pieces: Chunks;
  position: number;
  /** Set for a regular file that can be opened again by its path. */
  readonly size: number | undefined;
  close(): Promise<void>;
}

const STDIN = 0;
const PIPE_SIZE = 64 << 10;
const BYTES_PER_TURN = 16 << 20;

const CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "this is a folder, not a file",
  ELOOP: "too many levels of symbolic links",
  ENAMETOOLONG: "the name is too long",
};

function causeOf(error: unknown): string {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return CAUSES[code] ?? message.replace(/, \w+ '.*$/s, "");
}

function promised(start: (done: (error: Error | null, result: number) => void) => void): Promise<number> {
  return new Promise((resolve, reject) => start((error, result) => (error ? reject(error) : resolve(result))));
}

/** Reads a pipe, socket or terminal. Waiting happens off the event loop, unless the writer is known to be ahead. */
async function readWhenReady(fd: number, buffer: Buffer, isAhead: boolean): Promise<number> {
  for (let delay = 0; ; delay = Math.min(delay + 1, 20)) {
    try {
      if (isAhead && delay === 0) return readSync(fd, buffer, 0, buffer.length, null);
      return await promised((done) => read(fd, buffer, 0, buffer.length, null, done));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // Windows ends a pipe with an error.
      if (code === "EOF") return 0;
      if (code !== "EAGAIN" && code !== "EINTR") throw error;
      if (delay > 0) await new Promise((resolve) => setTimeout(resolve, delay));
    }
  }
}

async function* readDescriptor(fd: number, isFile: boolean, offered: Uint8Array | undefined): Chunks {
  // A read from a pipe may still be waiting when the owner of the offered buffer wants it back.
  const buffer = isFile && offered ? asBuffer(offered) : Buffer.allocUnsafeSlow(CHUNK_SIZE);
  for (let length = 0, sinceTurn = 0; ; sinceTurn += length) {
    if (sinceTurn >= BYTES_PER_TURN) {
      // Synchronous reads would starve timers and signal handlers.
      await new Promise((resolve) => setImmediate(resolve));
      sinceTurn = 0;
    }
    try {
      length = isFile
        ? readSync(fd, buffer, 0, buffer.length, null)
        : await readWhenReady(fd, buffer, fd === STDIN && length >= PIPE_SIZE);
    } catch (error) {
      yield { cause: `the rest cannot be read: ${causeOf(error)}` };
      return;
    }
    if (length === 0) return;
    yield buffer.subarray(0, length);
  }
}

async function* readStream(stream: ByteSource): Chunks {
  for await (const chunk of readChunks(stream)) yield* slices(chunk);
}

function counted(pieces: Chunks, size?: number, fd?: number): Source {
  async function* count(): Chunks {
    for await (const piece of pieces) {
      if (!("cause" in piece)) source.position += piece.length;
      yield piece;
    }
  }
  let owned = fd;
  const source: Source = {
    pieces: count(),
    position: 0,
    size,
    async close() {
      await source.pieces.return();
      if (owned !== undefined) closeSync(owned);
      owned = undefined;
    },
  };
  return source;
}

async function openPath(path: string, buffer: Uint8Array | undefined): Promise<Source> {
  const stats = path === "-" ? fstatSync(STDIN) : statSync(path);
  if (stats.isDirectory()) {
    // If the folder cannot be listed, that is the better thing to say.
    if (path !== "-") readdirSync(path);
    throw new Error(CAUSES.EISDIR);
  }
  const isFile = stats.isFile();
  // A socket cannot be opened again by name.
  if (path === "-" || path === "/dev/stdin") return counted(readDescriptor(STDIN, isFile, buffer));
  // Opening a named pipe waits for its writer.
  const fd = isFile ? openSync(path, "r") : await promised((done) => open(path, "r", done));
  return counted(readDescriptor(fd, isFile, buffer), isFile ? stats.size : undefined, fd);
}

export async function openSource(source: string | ByteSource, buffer?: Uint8Array): Promise<Source> {
  if (typeof source !== "string") return counted(readStream(source));
  try {
    return await openPath(source, buffer);
  } catch (error) {
    throw new InputError(causeOf(error), { cause: error });
  }
}
