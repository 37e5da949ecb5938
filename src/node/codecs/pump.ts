import type { Transform } from "node:stream";
import type { Zlib } from "node:zlib";

/** Drives a zlib stream one write at a time, so that a small input cannot fill memory with its output. */
export class Pump {
  /** Why the data could not be decompressed. */
  error: NodeJS.ErrnoException | undefined;
  readonly #stream: Transform & Zlib;
  #ended = false;
  #wake = () => {};

  constructor(stream: Transform & Zlib) {
    this.#stream = stream;
    stream.on("readable", () => this.#wake());
    stream.on("end", () => {
      this.#ended = true;
      this.#wake();
    });
    stream.on("error", (error) => {
      this.error = error;
      this.#wake();
    });
  }

  /** Input bytes used so far. Fewer than were written means that the compressed data has ended. */
  get consumed(): number {
    return this.#stream.bytesWritten;
  }

  write(bytes: Uint8Array): AsyncGenerator<Buffer> {
    let isWritten = false;
    this.#stream.write(bytes, (error) => {
      this.error ??= error ?? undefined;
      isWritten = true;
      this.#wake();
    });
    return this.#drain(() => isWritten);
  }

  end(): AsyncGenerator<Buffer> {
    this.#stream.end();
    return this.#drain(() => false);
  }

  close(): void {
    this.#stream.destroy();
  }

  async *#drain(isDone: () => boolean): AsyncGenerator<Buffer> {
    for (;;) {
      const output: Buffer | null = this.#stream.read();
      if (output) yield output;
      else if (isDone() || this.#ended || this.error) return;
      else await new Promise<void>((resolve) => (this.#wake = resolve));
    }
  }
}
