// A response as it arrives, over either version of HTTP.

import type { Readable } from "node:stream";
import { DROPPED, FetchError, toFetchError } from "./failures.ts";

/** Received and not yet read. Past this the server has to wait. */
const MAX_QUEUED = 1 << 20;
/** Each may be as large as any head, and a server can send them for ever. */
const MAX_INTERIM_HEADS = 16;

/** Header names in lowercase. */
export type RequestHeaders = Readonly<Record<string, string>>;

export class Head {
  readonly status: number;
  /** The field lines as they were sent, with one character for each byte. */
  readonly fields: [name: string, value: string][] = [];

  /** `raw` has names and values in turn. */
  constructor(status: number, raw: readonly string[]) {
    this.status = status;
    for (let at = 0; at < raw.length; at += 2) if (raw[at][0] !== ":") this.fields.push([raw[at], raw[at + 1]]);
  }

  /** The first value of a field, whose name is given in lowercase. */
  get(name: string): string | undefined {
    return this.fields.find(([own]) => own.toLowerCase() === name)?.[1];
  }
}

export function addInterim(interim: Head[], head: Head): FetchError | undefined {
  if (interim.length === MAX_INTERIM_HEADS)
    return new FetchError(`the server sent more than ${MAX_INTERIM_HEADS} interim responses`);
  interim.push(head);
  return undefined;
}

/** Unlike a stream's own iterator, this gives all that arrived before a failure, and joins no chunks. */
export class Body {
  readonly #stream: Readable;
  readonly #queue: Uint8Array[] = [];
  #queued = 0;
  #end: Error | "whole" | undefined;
  #wake = (): void => {};

  constructor(stream: Readable) {
    this.#stream = stream;
    const endWith = (end: Error | "whole"): void => {
      this.#end ??= end;
      this.#wake();
    };
    stream.on("data", (chunk: Uint8Array) => {
      this.#queue.push(chunk);
      this.#queued += chunk.length;
      if (this.#queued >= MAX_QUEUED) stream.pause();
      this.#wake();
    });
    stream.on("end", () => endWith("whole"));
    stream.on("error", (error) => endWith(toFetchError(error)));
    stream.on("close", () => endWith(new FetchError(DROPPED, "dropped")));
  }

  /** The next chunk if it has arrived. */
  take(): Uint8Array | undefined {
    const chunk = this.#queue.shift();
    this.#queued -= chunk?.length ?? 0;
    if (!chunk) this.#stream.resume();
    return chunk;
  }

  /** The next chunk, or nothing at the end. */
  async next(): Promise<Uint8Array | undefined> {
    for (;;) {
      const chunk = this.take();
      if (chunk || this.#end === "whole") return chunk;
      if (this.#end) throw this.#end;
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
  }

  /** Reads no more of it. */
  close(): void {
    this.#stream.destroy();
  }
}

export interface Reply {
  /** Such as 103, in the order in which they came. */
  readonly interim: readonly Head[];
  readonly head: Head;
  /** Whoever has the reply must close it. */
  readonly body: Body;
  readonly version: string;
}
