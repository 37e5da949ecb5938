// A response as it arrives, over either version of HTTP.

import type { Readable } from "node:stream";
import { ByteBuffer } from "../../ingest/byte-buffer.ts";
import { CHUNK_SIZE } from "../../ingest/chunks.ts";
import { nextTurn } from "../source.ts";
import { DROPPED, FetchError, toFetchError } from "./failures.ts";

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

/** Unlike a stream's own iterator, this gives all that arrived before a failure, and allocates nothing for each chunk. */
export class Body {
  /** Bytes that have arrived. */
  length = 0;
  /** What to resume when there is room again. */
  inlet: Pick<Readable, "resume">;
  readonly #stream: Readable;
  #arrived = new ByteBuffer();
  #lent = new ByteBuffer();
  #end: Error | "whole" | undefined;
  #wake = (): void => {};

  constructor(stream: Readable) {
    this.inlet = this.#stream = stream;
    stream.on("data", (chunk: Uint8Array) => this.write(chunk) || stream.pause());
    stream.on("end", () => this.end("whole"));
    stream.on("error", (error) => this.end(toFetchError(error)));
    stream.on("close", () => this.end(new FetchError(DROPPED, "dropped")));
  }

  /** Copies the bytes, and tells if there is room for more. */
  write(bytes: Uint8Array): boolean {
    this.#arrived.append(bytes);
    this.length += bytes.length;
    this.#wake();
    return this.#arrived.bytes.length < CHUNK_SIZE;
  }

  end(how: Error | "whole"): void {
    this.#end ??= how;
    this.#wake();
  }

  /** What has arrived since the last call, if anything. It is valid until the next. */
  take(): Uint8Array | undefined {
    [this.#arrived, this.#lent] = [this.#lent, this.#arrived];
    this.#arrived.drop();
    this.inlet.resume();
    return this.#lent.bytes.length > 0 ? this.#lent.bytes : undefined;
  }

  /** Like `take`, but it waits, and gives nothing only at the end. */
  async next(): Promise<Uint8Array | undefined> {
    for (;;) {
      const chunk = this.take();
      if (chunk || this.#end === "whole") return chunk;
      if (this.#end) throw this.#end;
      await new Promise<void>((resolve) => (this.#wake = resolve));
      // The rest of what the socket has ready makes one chunk with it.
      await nextTurn();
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
