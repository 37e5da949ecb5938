// Tells on standard error what could not be read, and what was repaired.

import { droppedAll, type Job, nearMisses } from "../ingest/job.ts";
import { MAX_PLACES, noticesOf, type Outcome, type Place, placeName } from "../ingest/outcome.ts";
import { conclude } from "./exit.ts";
import { warn } from "./io.ts";
import { counted, grouped } from "./terminal.ts";

export class Summary {
  records = 0;
  unread = 0;
  problems = 0;
  onFile: ((file: string, outcome: Outcome) => void) | undefined;
  #kept = 0;
  #passedPages = 0;
  #values = 0;
  #droppedBy = 0;
  #metBy = 0;
  readonly #job: Job;
  readonly #isQuiet: boolean;
  readonly #byCode = new Map<string, number>();
  readonly #firstProblems: string[] = [];
  /** Places of damage already told for the current file. */
  #told = 0;

  /** Even a quiet summary tells of damage. */
  constructor(job: Job, isQuiet: boolean) {
    this.#job = job;
    this.#isQuiet = isQuiet;
  }

  /** Damage need not wait for the end of its file, which a pipe may never reach. */
  tellDamage(file: string, places: readonly Place[]): void {
    for (const { record, message } of places.slice(this.#told)) warn(`${placeName(file, record)}: ${message}`);
    this.#told = places.length;
  }

  addFile(file: string, outcome: Outcome): void {
    this.tellDamage(file, outcome.firstDamage);
    this.#told = 0;
    const untold = outcome.unread - outcome.firstDamage.length;
    if (untold > 0) warn(`${file}: ${counted(untold, "more record")} could not be read`);
    if (!this.#isQuiet)
      for (const { record, message } of noticesOf(outcome, this.#job)) warn(`${placeName(file, record)}: ${message}`);

    this.onFile?.(file, outcome);
    this.records += outcome.records;
    this.unread += outcome.unread;
    this.#kept += outcome.links;
    this.#passedPages += outcome.passedPages;
    this.#values += outcome.values;
    this.#metBy |= outcome.metBy;
    this.#droppedBy |= outcome.droppedBy;
    for (const [code, count] of Object.entries(outcome.problems)) {
      this.#byCode.set(code, (this.#byCode.get(code) ?? 0) + count);
      this.problems += count;
    }
    for (const { record, message } of outcome.firstProblems.slice(0, MAX_PLACES - this.#firstProblems.length)) {
      this.#firstProblems.push(`${placeName(file, record)}: ${message}`);
    }
  }

  tellProblems(): void {
    if (this.problems === 0) return;
    for (const line of this.#firstProblems) warn(line);
    const codes = [...this.#byCode].sort(([a, first], [b, second]) => second - first || (a < b ? -1 : 1));
    const list = codes.map(([code, count]) => `${grouped(count)} ${code}`).join(", ");
    warn(`linkwire: ${counted(this.problems, "problem")} in the Link values (${list}); "linkwire lint" lists each`);
  }

  /** `what` is what the filters choose. */
  tellEmptyFilters(what?: string): void {
    if (this.#isQuiet) return;
    if (this.#kept === 0 && this.#droppedBy !== 0) warn(`linkwire: ${droppedAll(this.#job, this.#droppedBy, what)}`);
    if (this.#values > 0) for (const notice of nearMisses(this.#job, this.#metBy)) warn(`linkwire: ${notice}`);
  }

  /** Sets the exit code, and tells of the problems where the user wants that. */
  end(isStrict: boolean, what?: string): void {
    if (!this.#isQuiet || isStrict) this.tellProblems();
    this.tellEmptyFilters(what);
    if (this.#passedPages > 0 && !this.#isQuiet)
      warn(
        `linkwire: the HTML of ${counted(this.#passedPages, "page")} was not read; give --html to count its <link> elements too`,
      );
    conclude({ unread: this.unread, warnings: this.problems }, { strict: isStrict });
  }
}
