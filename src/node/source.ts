// The bytes of a file, a named pipe or standard input.

import { closeSync, constants, fstatSync, open, openSync, read, readdirSync, readSync, statSync } from "node:fs";
import { CHUNK_SIZE, type Chunks, InputError } from "../ingest/chunks.ts";
import type { Extraction } from "../ingest/extraction.ts";
import { Interrupted, type Source } from "../ingest/source.ts";
import { causeOf } from "./errors.ts";
import { isStdin, type ListedFile, type OpenFile } from "./files.ts";
import { hasShrunk, openListed, SHARES_DESCRIPTORS, SHRANK, watch } from "./open-files.ts";

const STDIN = 0;
const PIPE_SIZE = 64 << 10;
/** The longest that work keeps a signal or a message waiting. */
const MS_PER_TURN = 25;

/** Lets timers, signal handlers and messages in, which synchronous reads would starve. */
export const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

let lastTurn = Date.now();

/** Takes a turn if one is due. How long a chunk takes depends on the codec, the engine and the sink. */
export function turnIfDue(): Promise<void> | undefined {
  const now = Date.now();
  if (Math.abs(now - lastTurn) < MS_PER_TURN) return undefined;
  lastTurn = now;
  return nextTurn();
}

/** A source's `pause`. */
export async function pauseFor(signal: AbortSignal | undefined): Promise<void> {
  await turnIfDue();
  if (signal?.aborted) throw new Interrupted();
}

/** A second descriptor of a pipe on standard input, whose reads never block. Only Linux keeps that mode apart. */
function openNonBlocking(): number | undefined {
  try {
    return fstatSync(STDIN).isFIFO()
      ? openSync("/proc/self/fd/0", constants.O_RDONLY | constants.O_NONBLOCK)
      : undefined;
  } catch {
    return undefined;
  }
}

export interface FileOptions {
  /** Ends the reading, also while it waits on a silent pipe. */
  signal?: AbortSignal | undefined;
  /** Where to start in a regular file. */
  start?: number;
}

/** A listed file, a path, or `-` for standard input. */
export class FileSource implements Source {
  readonly name: string;
  isLive = false;
  position: number;
  protected readonly signal: AbortSignal | undefined;
  readonly #listed: ListedFile;
  readonly #start: number;
  #regular: OpenFile | undefined;

  constructor(file: ListedFile | string, { signal, start = 0 }: FileOptions = {}) {
    if (typeof file === "string") this.#listed = { path: file, size: 0 };
    else this.#listed = SHARES_DESCRIPTORS ? file : { ...file, open: undefined };
    this.name = this.#listed.path;
    this.signal = signal;
    this.position = this.#start = start;
  }

  get within(): Source["within"] {
    return this.#listed.within;
  }

  /** For other sources that are to read the same file, for as long as this one is being read. */
  get file(): ListedFile {
    return { ...this.#listed, open: this.#regular };
  }

  readonly pause = (): Promise<void> => pauseFor(this.signal);

  async *read(offered?: Uint8Array): Chunks {
    const fd = await this.#open();
    const regular = this.#regular;
    this.position = this.#start;
    // A read from a pipe may still be waiting when the owner of the offered buffer wants it back.
    const buffer = (!this.isLive && offered) || Buffer.allocUnsafeSlow(CHUNK_SIZE);
    // While the writer is ahead, a synchronous read is faster. One that blocks would not hear of the signal.
    const syncFd = fd !== STDIN ? undefined : this.signal ? openNonBlocking() : STDIN;
    try {
      for (let length = 0; ; ) {
        await this.pause();
        try {
          length = this.isLive
            ? await this.#readWhenReady(fd, buffer, length >= PIPE_SIZE ? syncFd : undefined)
            : readSync(fd, buffer, 0, buffer.length, fd === STDIN ? null : this.position);
          const mayBeShort = regular && (regular.tail || (length === 0 && this.position < regular.size));
          if (mayBeShort && hasShrunk(regular)) return yield { cause: SHRANK };
        } catch (error) {
          if (error instanceof Interrupted) throw error;
          return yield { cause: `the rest cannot be read: ${causeOf(error)}` };
        }
        if (length === 0) return;
        this.position += length;
        yield buffer.subarray(0, length);
      }
    } finally {
      if (fd !== STDIN && !this.#listed.open) closeSync(fd);
      if (syncFd !== undefined && syncFd !== STDIN) closeSync(syncFd);
    }
  }

  readSmall(limit: number, buffer?: Uint8Array): Uint8Array | undefined {
    const listed = this.#listed;
    if (!listed.identity || listed.size >= limit) return undefined;
    let file: OpenFile | undefined;
    try {
      file = listed.open ?? openListed(listed);
      // One byte more tells if it has grown.
      const bytes = buffer ?? new Uint8Array(listed.size + 1);
      const length = readSync(file.fd, bytes, 0, listed.size + 1, 0);
      if (length !== listed.size || (file.tail && hasShrunk(file))) return undefined;
      this.position = length;
      return bytes.subarray(0, length);
    } catch {
      // `read` will say what is wrong.
      return undefined;
    } finally {
      if (file && !listed.open) closeSync(file.fd);
    }
  }

  async #open(): Promise<number> {
    const listed = this.#listed;
    const { path } = listed;
    try {
      if (!listed.identity && !listed.open) {
        const stats = path === "-" ? fstatSync(STDIN) : statSync(path);
        if (stats.isDirectory()) {
          // If the folder cannot be listed, that is the better thing to say.
          if (path !== "-") readdirSync(path);
          throw Object.assign(new Error(), { code: "EISDIR" });
        }
        this.isLive = !stats.isFile();
        // Opening a named pipe waits for its writer.
        if (this.isLive) return isStdin(path) ? STDIN : await this.#wait((done) => open(path, "r", done));
      }
      this.#regular = listed.open ?? (isStdin(path) ? watch(STDIN, fstatSync(STDIN).size) : openListed(listed));
      return this.#regular.fd;
    } catch (error) {
      throw error instanceof Interrupted ? error : new InputError(causeOf(error), { cause: error });
    }
  }

  /** Reads a pipe, socket or terminal. It tries `syncFd` first, and otherwise waits off the event loop. */
  async #readWhenReady(fd: number, buffer: Uint8Array, syncFd: number | undefined): Promise<number> {
    for (let delay = 0; ; delay = Math.min(delay + 1, 20)) {
      try {
        if (syncFd !== undefined && delay === 0) return readSync(syncFd, buffer, 0, buffer.length, null);
        return await this.#wait((done) => read(fd, buffer, 0, buffer.length, null, done));
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        // Windows ends a pipe with an error.
        if (code === "EOF") return 0;
        if (code !== "EAGAIN" && code !== "EINTR") throw error;
        if (delay > 0) await new Promise((resolve) => setTimeout(resolve, delay));
      }
    }
  }

  #wait(start: (done: (error: Error | null, result: number) => void) => void): Promise<number> {
    return untilAborted(
      new Promise((resolve, reject) => start((error, result) => (error ? reject(error) : resolve(result)))),
      this.signal,
    );
  }
}

/** Turns an input into a source. Whoever reads all the inputs in turn gives its `index`, so that the next can be begun. */
type SourceOpener = (file: ListedFile, index?: number) => Source;

/** The one place where the command makes its sources, on any thread. */
export async function sourceOpener(
  files: readonly ListedFile[],
  extraction: Extraction,
  signal: AbortSignal | undefined,
): Promise<SourceOpener> {
  const options = files.find(({ remote }) => remote)?.remote?.options;
  const fetcher = options && new (await import("./remote/index.ts")).Fetcher(options, extraction, signal);
  return (file, index) => {
    if (!fetcher || !file.remote) return new FileSource(file, { signal });
    if (index !== undefined) fetcher.fetchAhead(files, index);
    return fetcher.open(file.remote);
  };
}

/** The source of a single document, which for a URL is always its body. */
export async function openDocument(file: ListedFile): Promise<Source> {
  return file.remote ? (await import("./remote/index.ts")).openBody(file.remote) : new FileSource(file);
}

/** Rejects with `Interrupted` if the signal comes first. */
export function untilAborted<Result>(pending: Promise<Result>, signal: AbortSignal | undefined): Promise<Result> {
  if (!signal) return pending;
  return new Promise((resolve, reject) => {
    const interrupt = (): void => reject(new Interrupted());
    if (signal.aborted) interrupt();
    signal.addEventListener("abort", interrupt);
    pending.then(resolve, reject).finally(() => signal.removeEventListener("abort", interrupt));
  });
}
