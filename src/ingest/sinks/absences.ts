import type { Row } from "../fields.ts";
import type { Visit } from "../sink.ts";

/** Finds the responses that have no link that passes the filters. */
export class Absences {
  readonly #take: (row: Row) => void;
  /** A document that comes in parts, for as long as none of them has had the link. */
  #document: Row | undefined;

  constructor(take: (row: Row) => void) {
    this.#take = take;
  }

  record({ row, isMatch }: Visit): void {
    if (isMatch) this.#document = undefined;
    else if (row.exchange.kind !== "document") this.#take(row);
    else if (!row.exchange.isContinued) this.#document = { ...row };
  }

  endFile(): void {
    if (this.#document) this.#take(this.#document);
    this.#document = undefined;
  }
}
