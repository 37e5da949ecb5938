import type { Problem, ProblemCode } from "../engine/problems.ts";
import { type Settings, settle } from "../link/settings.ts";
import type { Job } from "./job.ts";
import { emptyOutcome, MAX_PLACES, type Outcome } from "./outcome.ts";
import type { FieldRecord, RecordSink } from "./reader.ts";
import { FIND_LINES } from "./scanner/memory.ts";
import { type Purpose, Scanner } from "./scanner/scanner.ts";

/** Takes the records of one file after another, and keeps each file's report. */
export abstract class Extraction implements RecordSink {
  readonly job: Job;
  readonly scanner = Scanner.acquire();
  readonly needs = { time: false, everyResponse: false };
  file = "";
  outcome: Outcome = emptyOutcome();
  /** Hears of all damage at once. The report keeps only the first few places. */
  onDamage: ((record: number, message: string) => void) | undefined;
  /** With the base and context of the current record. */
  protected readonly settings: Settings;
  /** Where the current value starts, in a record that comes in pieces. */
  protected offset = 0;
  #end = 0;
  /** How many places of problems this extraction has kept for the current file. */
  #places = 0;

  constructor(job: Job) {
    this.job = job;
    this.settings = settle({ defaultRel: job.defaultRel });
  }

  protected abstract take(record: FieldRecord): void;

  /** How much of the work the kernel may do for the current file. */
  protected purpose(): Purpose {
    return { mode: FIND_LINES };
  }

  begin(file: string): void {
    this.file = file;
    this.#places = 0;
    this.outcome = emptyOutcome();
    this.scanner?.prepare({
      base: this.job.base,
      rels: this.job.rels,
      onRepair: (record, found) => this.noteProblems(record, found),
      onMended: (code, count) => this.#countProblems(code, count),
      ...this.purpose(),
    });
  }

  /** Starts the report of a later piece of the same file. */
  resume(): void {
    this.outcome = emptyOutcome();
    if (this.scanner) this.scanner.values = this.scanner.links = 0;
  }

  /** Called before each wait for input, and after every few chunks. */
  flush(): void {}

  end(): void {
    this.flush();
    this.outcome.values += this.scanner?.values ?? 0;
    this.outcome.links += this.scanner?.links ?? 0;
  }

  /** Ends the extraction's life. */
  close(): void {
    this.scanner?.release();
  }

  record(record: FieldRecord): void {
    this.settings.base = record.base;
    this.settings.context = record.context;
    if (!record.continued) this.outcome.values += record.values.length;
    this.offset = record.continued ? this.#end : 0;
    this.take(record);
    this.#end = this.offset + record.values[0].length;
    this.offset = 0;
  }

  damage(record: number, message: string): void {
    this.outcome.unread++;
    if (this.outcome.firstDamage.length < MAX_PLACES) this.outcome.firstDamage.push({ record, message });
    this.onDamage?.(record, message);
  }

  notice(message: string): void {
    const { notices } = this.outcome;
    if (notices.length < MAX_PLACES && !notices.includes(message)) notices.push(message);
  }

  /** A problem's message, with its offset counted from the start of the record. */
  protected locate({ message, offset }: Pick<Problem, "message" | "offset">): string {
    return this.offset === 0 ? message : message.replace(`at offset ${offset}`, `at offset ${this.offset + offset}`);
  }

  protected noteProblems(record: number, found: readonly Problem[]): void {
    for (const problem of found) {
      this.#countProblems(problem.code, 1);
      if (this.#places === MAX_PLACES) continue;
      this.outcome.firstProblems.push({ record, message: `${this.locate(problem)} (${problem.code})` });
      if (++this.#places === MAX_PLACES) this.scanner?.allowMending();
    }
  }

  #countProblems(code: ProblemCode, count: number): void {
    this.outcome.problems[code] = (this.outcome.problems[code] ?? 0) + count;
  }
}
