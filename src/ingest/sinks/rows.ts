import { asBuffer } from "../chunks.ts";
import type { Job } from "../job.ts";
import { type FieldName, type OutputName, type Row, type RowFormat, rowFormat } from "../output/rows.ts";
import type { FieldRecord } from "../reader.ts";
import { FIND_LINES, FIND_VALUES, OUTPUT_MARK, WRITE_ROWS } from "../scanner/memory.ts";
import type { Purpose } from "../scanner/scanner.ts";
import { LinkConsumer } from "./link-sink.ts";

export interface RowOptions {
  output: OutputName;
  fields: readonly FieldName[];
}

/** The bytes are valid only during the call. */
export type Write = (bytes: Uint8Array) => void;

/** Rows wait as text up to this length, since each encoding has a fixed cost. */
const MAX_PENDING = 16384;

/** Writes rows into the buffer that the kernel writes its own into, so that they stay in order. */
export class RowWriter extends LinkConsumer {
  readonly #format: RowFormat;
  readonly #write: Write;
  readonly #mode: number;
  readonly #buffer: Buffer;
  /** Says how much of the buffer is in use. */
  readonly #state: { outputLength: number };
  #pending = "";

  constructor(job: Job, { output, fields }: RowOptions, write: Write) {
    super(job);
    this.#format = rowFormat(output, fields);
    this.#write = write;
    const hasTemplate = this.#format.template("") !== undefined;
    this.#mode = this.limitMode(hasTemplate ? WRITE_ROWS : fields.includes("status") ? FIND_LINES : FIND_VALUES);
    this.#buffer = this.scanner ? asBuffer(this.scanner.output) : Buffer.allocUnsafeSlow(2 * OUTPUT_MARK);
    this.#state = this.scanner ?? { outputLength: 0 };
  }

  protected override purpose(): Purpose {
    return { mode: this.#mode, template: this.#format.template(this.file), onFull: () => this.flush() };
  }

  protected override take(record: FieldRecord): void {
    super.take(record);
    if (this.#mode === WRITE_ROWS && this.scanner) this.#encode();
  }

  protected keep(row: Row): void {
    this.#pending += this.#format.format(row);
    if (this.#pending.length > MAX_PENDING) this.#encode();
  }

  override flush(): void {
    this.#encode();
    this.#empty();
  }

  #encode(): void {
    const text = this.#pending;
    if (text === "") return;
    this.#pending = "";
    const most = text.length * 3;
    if (this.#state.outputLength > OUTPUT_MARK || most > OUTPUT_MARK) this.#empty();
    if (most > OUTPUT_MARK) this.#write(Buffer.from(text));
    else this.#state.outputLength += this.#buffer.write(text, this.#state.outputLength);
  }

  #empty(): void {
    const length = this.#state.outputLength;
    this.#state.outputLength = 0;
    if (length > 0) this.#write(this.#buffer.subarray(0, length));
  }
}
