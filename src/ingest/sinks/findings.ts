import type { Finding } from "../../link/validate/finding.ts";
import { validateValue } from "../../link/validate/validate.ts";
import type { Job } from "../job.ts";
import type { FieldRecord } from "../reader.ts";
import { FIND_VALUES } from "../scanner/memory.ts";
import type { Purpose } from "../scanner/scanner.ts";
import { LinkConsumer } from "./link-sink.ts";

export interface FindingSink {
  /** `finding.offset` counts from the start of the record, and `at` from that of `value`. */
  add(file: string, record: number, finding: Finding, value: string, at: number): void;
  flush(): void;
}

/** With a filter, only the records that have a matching link are checked. */
export class Linter extends LinkConsumer {
  readonly #sink: FindingSink;
  #hasMatch = false;

  constructor(job: Job, sink: FindingSink) {
    super(job);
    this.#sink = sink;
  }

  protected override purpose(): Purpose {
    return { mode: this.limitMode(FIND_VALUES) };
  }

  protected keep(): void {
    this.#hasMatch = true;
  }

  protected override take(record: FieldRecord): void {
    this.#hasMatch = this.job.rels.length + this.job.where.length === 0;
    if (!this.#hasMatch) super.take(record);
    if (!this.#hasMatch) return;
    const { number, values, continued } = record;
    // Only a linkset says whether it is continued. It is a body, which no proxy limits as it does a header.
    const field = { links: new Map(), bytes: continued === undefined ? 0 : Number.POSITIVE_INFINITY };
    for (const [index, value] of values.entries()) {
      const lead = values.length > 1 ? `field line ${index + 1}: ` : "";
      for (const finding of validateValue(value, this.settings, field)) {
        const located = { ...finding, offset: this.offset + finding.offset, message: lead + this.locate(finding) };
        this.#sink.add(this.file, number, located, value, finding.offset);
      }
    }
  }

  override flush(): void {
    this.#sink.flush();
  }
}
