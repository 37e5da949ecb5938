// One thread's work on a job: it takes the readers' records, filters their links, and feeds a sink.

import type { Problem, ProblemCode } from "../engine/problems.ts";
import type { LinkSink } from "../link/builder.ts";
import { NO_PARAMS, type Param } from "../link/link.ts";
import { readValue } from "../link/parse.ts";
import { type Settings, settle } from "../link/settings.ts";
import { type Condition, passes } from "./conditions.ts";
import { authorityOf, hostOf, type Row } from "./fields.ts";
import { conditionsOf, filterBit, type Job } from "./job.ts";
import { MAX_WHOLE_VALUE, partsOf, tokenizePart } from "./long-values.ts";
import { addDamage, addNotice, emptyOutcome, MAX_PLACES, type Outcome } from "./outcome.ts";
import type { FieldRecord, Needs, RecordSink } from "./reader.ts";
import { FIRST_CONDITION_BIT, MAY_OVERRIDE_HOST, MAY_REPAIR, SINCE, UNTIL } from "./scanner/memory.ts";
import { mayBeCut, Scanner, type ScannerClient } from "./scanner/scanner.ts";
import { atOffset, type Sink } from "./sink.ts";

const CUT =
  "the Link value seems to have been cut by the server; raise vsl_reclen in Varnish, or len of the capture and of the log line in HAProxy";
const OVERRIDDEN = "--base overrides the hosts that this log names; to keep them, give --scheme https in its place";

/** Shorter than what any server cuts to by default. */
const MIN_CUT_LENGTH = 60;
/** It ends inside a target or a quoted string. */
const ENDS_OPEN = /,\s*<[^<>]*$|^<[^<>]*$|="[^"]*$/;

const NO_PROBLEMS: readonly Problem[] = [];

/** A reader may have cut the text from a larger string, which a kept link would then keep alive. */
const detach = <Text extends string | null | undefined>(text: Text): Text => text && (` ${text}`.slice(1) as Text);

export class Extraction<Result = unknown> implements RecordSink, LinkSink, ScannerClient {
  readonly job: Job;
  readonly sink: Sink<Result>;
  readonly conditions: readonly Condition[];
  readonly needs: Needs;
  readonly scanner = Scanner.acquire();
  file = "";
  outcome: Outcome = emptyOutcome();
  /** Hears of all damage at once. The outcome keeps only the first few places. */
  onDamage: ((record: number, message: string) => void) | undefined;
  /** With the base and context of the current record. */
  readonly #settings: Settings;
  readonly #row: Row;
  /** The first condition that a link is held to. */
  readonly #firstCondition: number;
  #matches = 0;
  /** Where the next part starts, of a value that comes in parts. */
  #offset = 0;
  /** How many places of problems this thread has kept for the current file. */
  #places = 0;

  constructor(job: Job, sink: Sink<Result>) {
    this.job = job;
    this.sink = sink;
    this.conditions = conditionsOf(job);
    const needed = new Set([...sink.fields, ...this.conditions.map(({ field }) => field)].map(({ needs }) => needs));
    this.needs = {
      time: needed.has("time") || job.since !== undefined || job.until !== undefined,
      status: needed.has("status"),
      host: needed.has("host") || job.base !== undefined || job.scheme !== undefined,
      everyResponse: sink.takesEveryResponse === true,
    };
    this.#firstCondition = sink.takesEveryResponse
      ? this.conditions.filter(({ field }) => field.isOfResponse).length
      : 0;
    this.#settings = settle({ defaultRel: job.defaultRel });
    const response = {
      file: "",
      record: 0,
      url: undefined,
      host: undefined,
      status: undefined,
      time: undefined,
      base: undefined,
    };
    this.#row = { ...response, context: null, rel: "", href: "", target: "", anchor: undefined, params: NO_PARAMS };
  }

  begin(file: string): void {
    this.file = file;
    this.#places = 0;
    this.resume();
    this.scanner?.begin(this);
  }

  /** Starts the outcome of a later range of the same file. */
  resume(): void {
    this.outcome = emptyOutcome();
  }

  /** Called before each wait for input, and after every few chunks. */
  flush(): void {
    this.scanner?.flush();
    this.sink.flush?.();
  }

  end(): void {
    this.flush();
    this.sink.endFile?.(this.outcome);
  }

  /** Gives the sink the last of what the scanner holds. */
  close(): void {
    this.scanner?.release();
  }

  record(record: FieldRecord): void {
    const { outcome, sink, conditions } = this;
    if (this.overridesHost(record.url?.[0] === "/" ? record.host : undefined)) {
      this.notice(OVERRIDDEN, record.number);
      this.scanner?.allow(MAY_OVERRIDE_HOST);
    }
    if (!this.#isInTime(record)) return;
    const row = this.#fillRow(record);
    const offset = record.continued ? this.#offset : 0;
    this.#offset = offset + (record.values[0]?.length ?? 0);
    if (!record.continued) outcome.values += record.values.length;

    this.#matches = 0;
    let problems = NO_PROBLEMS;
    const takesLinks = sink.link !== undefined || conditions.length > 0;
    for (const value of takesLinks ? record.values : []) {
      if (value.length > MAX_WHOLE_VALUE && !sink.keepsText) {
        for (const [part, start] of partsOf(value))
          this.addProblems(record.number, readValue(part, this.#settings, this, tokenizePart), offset + start);
        continue;
      }
      const found = readValue(sink.keepsText ? detach(value) : value, this.#settings, this);
      if (found.length === 0) continue;
      if (sink.keepsText) problems = problems.concat(found);
      this.addProblems(record.number, found, offset);
      if (record.isLogged && mayBeCut(found) && value.length >= MIN_CUT_LENGTH && ENDS_OPEN.test(value))
        this.notice(CUT, record.number);
    }
    if (sink.takesEveryResponse && !this.#passes(0, this.#firstCondition)) return;
    outcome.links += takesLinks && !sink.takesEveryResponse ? this.#matches : 1;
    sink.record?.({
      record,
      row,
      offset,
      problems,
      isMatch: !takesLinks || this.#matches > 0 || (conditions.length === 0 && !sink.takesEveryResponse),
    });
  }

  /** A record whose links the scanner has counted, and which the sink wants to see too. */
  served(record: FieldRecord): void {
    this.sink.record?.({ record, row: this.#fillRow(record), offset: 0, problems: NO_PROBLEMS, isMatch: true });
  }

  add(
    target: string,
    href: string,
    rel: string,
    anchor: string | undefined,
    context: string | null,
    params: readonly Param[],
  ): void {
    const row = this.#row;
    row.target = target;
    row.href = href;
    row.rel = rel;
    row.anchor = anchor;
    row.context = context;
    row.params = params;
    if (!this.#passes(this.#firstCondition, this.conditions.length)) return;
    this.#matches++;
    this.sink.link?.(row);
  }

  damage(record: number, message: string): void {
    this.outcome.unread++;
    // What cannot be read may have the keys that the user named.
    this.outcome.field = this.outcome.urlField = true;
    addDamage(this.outcome, { record, message });
    this.onDamage?.(record, message);
  }

  notice(message: string, record = 0): void {
    addNotice(this.outcome, { record, message });
  }

  named(option: "field" | "urlField"): void {
    this.outcome[option] = true;
  }

  overridesHost(host: string | undefined): boolean {
    const { base } = this.job;
    return host !== undefined && base !== undefined && hostOf(host) !== hostOf(authorityOf(base));
  }

  addProblems(record: number, found: readonly Problem[], offset = 0): void {
    for (const problem of found) {
      this.countProblems(problem.code, 1);
      if (this.#places === MAX_PLACES) continue;
      this.outcome.firstProblems.push({ record, message: `${atOffset(problem, offset)} (${problem.code})` });
      if (++this.#places === MAX_PLACES) this.scanner?.allow(MAY_REPAIR);
    }
  }

  countProblems(code: ProblemCode, count: number): void {
    this.outcome.problems[code] = (this.outcome.problems[code] ?? 0) + count;
  }

  #fillRow({ number, url, host, status, time, base, context }: FieldRecord): Row {
    const row = this.#row;
    const { keepsText } = this.sink;
    row.file = this.file;
    row.record = number;
    row.url = keepsText ? detach(url) : url;
    row.host = host;
    row.status = status;
    row.time = time;
    row.base = this.#settings.base = keepsText ? detach(base) : base;
    this.#settings.context = keepsText ? detach(context) : context;
    return row;
  }

  #isInTime({ time, continued }: FieldRecord): boolean {
    const { since, until } = this.job;
    if (since === undefined && until === undefined) return true;
    if (time === undefined) this.outcome.untimed += continued ? 0 : 1;
    else if (since !== undefined && time < since) this.outcome.droppedBy |= filterBit(SINCE);
    else if (until !== undefined && time >= until) this.outcome.droppedBy |= filterBit(UNTIL);
    else return true;
    return false;
  }

  #passes(from: number, to: number): boolean {
    for (let index = from; index < to; index++) {
      if (passes(this.conditions[index], this.#row)) continue;
      // Where links that are missing are wanted, a link that does not match drops nothing.
      if (!this.sink.takesEveryResponse || index < this.#firstCondition)
        this.outcome.droppedBy |= filterBit(FIRST_CONDITION_BIT + index);
      return false;
    }
    return true;
  }
}
