// What was said about the input while it was read, for the top of the report.

import { noticesOf, type Outcome, type Place, placeName } from "../ingest/outcome.ts";
import type { ReaderOptions } from "../ingest/reader.ts";

const MAX_SHOWN = 8;

export class Notes {
  readonly #options: Partial<ReaderOptions>;
  readonly #damage: string[] = [];
  readonly #notices: string[] = [];
  #count = 0;

  constructor(options: Partial<ReaderOptions>) {
    this.#options = options;
  }

  add(file: string, outcome: Outcome): void {
    const keep = (list: string[], places: readonly Place[]): void => {
      for (const { record, message } of places.slice(0, MAX_SHOWN - list.length)) {
        list.push(`${placeName(file, record)}: ${message}`);
      }
    };
    const notices = noticesOf(outcome, this.#options);
    keep(this.#damage, outcome.firstDamage);
    keep(this.#notices, notices);
    this.#count += outcome.unread + notices.length;
  }

  /** Damage first, and then notices. */
  get shown(): string[] {
    return [...this.#damage, ...this.#notices].slice(0, MAX_SHOWN);
  }

  get more(): number {
    return this.#count - this.shown.length;
  }
}
