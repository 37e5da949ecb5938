import { encoder } from "../../engine/text.ts";

/** The bytes are valid only during the call. */
export type Write = (bytes: Uint8Array) => void;

/** Text waits up to this length, since each encoding has a fixed cost. */
const MAX_PENDING = 16384;
const BUFFER_SIZE = 256 << 10;

/** Gathers text and bytes, in order, into few writes. */
export class TextWriter {
  readonly #write: Write;
  readonly #buffer = new Uint8Array(BUFFER_SIZE);
  #length = 0;
  #pending = "";

  constructor(write: Write) {
    this.#write = write;
  }

  addText(text: string): void {
    this.#pending += text;
    if (this.#pending.length > MAX_PENDING) this.#encode();
  }

  /** Takes text that is encoded already. The bytes need be valid only during the call. */
  append(bytes: Uint8Array): void {
    this.#encode();
    const isLarge = bytes.length > BUFFER_SIZE / 4;
    if (isLarge || this.#length + bytes.length > BUFFER_SIZE) this.flush();
    if (isLarge) this.#write(bytes);
    else {
      this.#buffer.set(bytes, this.#length);
      this.#length += bytes.length;
    }
  }

  flush(): void {
    this.#encode();
    const length = this.#length;
    this.#length = 0;
    if (length > 0) this.#write(this.#buffer.subarray(0, length));
  }

  #encode(): void {
    const text = this.#pending;
    if (text === "") return;
    this.#pending = "";
    if (this.#length + text.length * 3 > BUFFER_SIZE) this.flush();
    if (text.length * 3 > BUFFER_SIZE) this.#write(encoder.encode(text));
    else this.#length += encoder.encodeInto(text, this.#buffer.subarray(this.#length)).written;
  }
}
