// One thread's work on a job: it takes the readers' records, filters their links, and feeds a sink.

import type { Problem, ProblemCode } from "../engine/problems.ts";
import { addPageLinks, isHtmlType } from "../html/page.ts";
import type { LinkSink } from "../link/builder.ts";
import { NO_PARAMS, type Param } from "../link/link.ts";
import { readValue } from "../link/parse.ts";
import { withoutFragment } from "../link/resolve.ts";
import { type Settings, settle } from "../link/settings.ts";
import { type Condition, passes, valuesOf } from "./conditions.ts";
import { authorityOf, hostOf, needsOf, type Row } from "./fields.ts";
import { FIRST_CONDITION_BIT, SINCE_BIT, UNTIL_BIT } from "./filter-bits.ts";
import { conditionsOf, filterBit, type Job } from "./job.ts";
import { MAX_WHOLE_VALUE, partsOf, tokenizePart } from "./long-values.ts";
import { addDamage, addLinkColumns, addNotice, emptyOutcome, MAX_PLACES, type Outcome } from "./outcome.ts";
import type { LinkColumn, PageReader, Recorder } from "./reader.ts";
import { CONTENT_TYPE, type Draft, type Exchange, type ExchangeKind, finish } from "./record/exchange.ts";
import type { Needs } from "./record/needs.ts";
import { mayBeCut, Scanner, type ScannerClient } from "./scanner/scanner.ts";
import { atOffset, type Sink } from "./sink.ts";

const CUT =
  "the Link value seems to have been cut by the server; raise vsl_reclen in Varnish, or len of the capture and of the log line in HAProxy";
const OVERRIDDEN = "--base overrides the hosts that this log names; to keep them, give --scheme https in its place";
const NO_BODY = "a page was recorded without its body, so only its Link field was looked at";

/** Shorter than what any server cuts to by default. */
const MIN_CUT_LENGTH = 60;
/** It ends inside a target or a quoted string. */
const ENDS_OPEN = /,\s*<[^<>]*$|^<[^<>]*$|="[^"]*$/;

function seemsCut(value: string, settings: Settings): boolean {
  if (value.length < MIN_CUT_LENGTH || value.length > MAX_WHOLE_VALUE || !mayEndOpen(value) || !ENDS_OPEN.test(value))
    return false;
  return mayBeCut(readValue(value, settings, { add() {} }));
}

/** Spares nearly every value the pattern. */
const mayEndOpen = (value: string): boolean =>
  value.lastIndexOf("<") > value.lastIndexOf(">") || value[value.lastIndexOf('"') - 1] === "=";

const NO_PROBLEMS: readonly Problem[] = [];

/** A reader may have cut the text from a larger string, which a kept link would then keep alive. */
const detach = (text: string): string => ` ${text}`.slice(1);

const detached = (draft: Draft): Draft => ({
  ...draft,
  url: draft.url && detach(draft.url),
  headers: draft.headers && new Map(Array.from(draft.headers, ([name, value]) => [name, detach(value)])),
});

/** A line that names no request is a bare value, which no server has cut. */
const isLogged = ({ kind, url, status }: Exchange): boolean =>
  kind === "log" && (url !== undefined || status !== undefined);

export class Extraction<Snapshot = unknown> implements Recorder, LinkSink, ScannerClient {
  readonly job: Job;
  readonly sink: Sink<Snapshot>;
  readonly conditions: readonly Condition[];
  readonly needs: Needs;
  readonly shortcut: Scanner | undefined;
  file = "";
  outcome: Outcome = emptyOutcome();
  /** Hears of all damage at once. The outcome keeps only the first few places. */
  onDamage: ((record: number, message: string) => void) | undefined;
  readPage: PageReader | undefined;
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
  #hasToldOverride = false;

  constructor(job: Job, sink: Sink<Snapshot>) {
    this.job = job;
    this.sink = sink;
    this.conditions = conditionsOf(job);
    const needs = needsOf([...sink.fields, ...this.conditions.map(({ field }) => field)]);
    this.needs = {
      ...needs,
      time: needs.time || job.since !== undefined || job.until !== undefined,
      host: needs.host || job.base !== undefined || job.scheme !== undefined,
      everyResponse: Boolean(sink.takesEveryResponse || sink.auditor),
      pages: !job.skipBodies && Boolean(job.html || sink.auditor || sink.takesEveryResponse),
      headSize: sink.auditor !== undefined,
    };
    this.#firstCondition = sink.takesEveryResponse
      ? this.conditions.filter(({ field }) => field.isOfResponse).length
      : 0;
    this.#settings = settle({ defaultRel: job.defaultRel });
    const link = { context: null, rel: "", href: "", target: "", anchor: undefined, params: NO_PARAMS };
    this.#row = { exchange: finish("log", "", 0, [], {}, undefined), source: "header", ...link };
    this.shortcut = Scanner.acquire(this);
  }

  get wantsPlaces(): boolean {
    return this.#places < MAX_PLACES;
  }

  get wantsOverride(): boolean {
    return !this.#hasToldOverride;
  }

  begin(file: string): void {
    this.file = file;
    this.#places = 0;
    this.#hasToldOverride = false;
    this.resume();
    this.shortcut?.begin();
  }

  /** Called before a format that has bodies is read. */
  async loadPageReader(): Promise<void> {
    const audits = this.sink.auditor !== undefined;
    if (this.readPage || !this.needs.pages || !(this.job.html || audits)) return;
    this.readPage = await (await import("./readers/pages/index.ts")).loadPageReader(this, audits);
  }

  passOverPage(): void {
    this.outcome.passedPages++;
  }

  /** Starts the outcome of a later range of the same file. */
  resume(): void {
    this.outcome = emptyOutcome();
  }

  /** Called before each wait for input, and after every few chunks. */
  flush(): void {
    this.shortcut?.flush();
    this.sink.flush?.();
  }

  end(): void {
    this.flush();
    this.sink.endFile?.(this.outcome);
  }

  /** Gives the sink the last of what the scanner holds. */
  close(): void {
    this.shortcut?.release();
  }

  take(kind: ExchangeKind, record: number, values: readonly string[], draft: Draft): void {
    const { outcome, sink, conditions } = this;
    if (this.overridesHost(draft.url?.[0] === "/" ? draft.host : undefined)) {
      this.notice(OVERRIDDEN, record);
      this.#hasToldOverride = true;
    }
    const exchange = finish(kind, this.file, record, values, sink.keepsText ? detached(draft) : draft, this.job.base);
    if ((exchange.isInterim && sink.takesEveryResponse && !sink.takesInterim) || !this.#isInTime(exchange)) return;
    if (this.shortcut?.serve(exchange)) return;
    this.shortcut?.flushRows();
    const row = this.#startRow(exchange);
    const offset = exchange.isContinued ? this.#offset : 0;
    this.#offset = offset + (values[0]?.length ?? 0);
    if (!exchange.isContinued) outcome.values += values.length;

    this.#matches = 0;
    const { metBy } = outcome;
    const takesLinks = sink.link !== undefined || conditions.length > 0;
    const problems = takesLinks ? this.#readValues(exchange, offset) : NO_PROBLEMS;
    if (isLogged(exchange) && values.some((value) => seemsCut(value, this.#settings))) this.notice(CUT, record);
    if (sink.takesEveryResponse && !this.#passes(0, this.#firstCondition)) {
      // The links of a response that is left out say nothing about the filters.
      outcome.metBy = metBy;
      return;
    }
    if (this.job.html && takesLinks) this.#readPageLinks(exchange);
    outcome.links += takesLinks && !sink.takesEveryResponse ? this.#matches : 1;
    sink.record?.({
      row,
      offset,
      problems,
      isMatch: !takesLinks || this.#matches > 0 || (conditions.length === 0 && !sink.takesEveryResponse),
    });
  }

  /** A record whose links have been counted already, and which the sink wants to see too. */
  show(record: number, values: readonly string[], draft: Draft, isMatch: boolean, isClean: boolean): void {
    const row = this.#startRow(finish("log", this.file, record, values, draft, this.job.base));
    this.sink.record?.({ row, offset: 0, problems: NO_PROBLEMS, isMatch, isClean });
  }

  /** Returns the problems, for a sink that keeps text. */
  #readValues(exchange: Exchange, offset: number): readonly Problem[] {
    const { keepsText } = this.sink;
    const { record } = exchange;
    let problems = NO_PROBLEMS;
    for (const value of exchange.values) {
      if (value.length > MAX_WHOLE_VALUE && !keepsText) {
        for (const [part, start] of partsOf(value))
          this.addProblems(record, readValue(part, this.#settings, this, tokenizePart), offset + start);
        continue;
      }
      const found = readValue(keepsText ? detach(value) : value, this.#settings, this);
      if (found.length === 0) continue;
      if (keepsText) problems = problems.concat(found);
      this.addProblems(record, found, offset);
    }
    return problems;
  }

  #readPageLinks({ kind, record, page, base, status, headers }: Exchange): void {
    if (page) {
      const { source } = this.#row;
      this.#row.source = "html";
      addPageLinks(page, base, base === undefined ? null : withoutFragment(base), this);
      this.#row.source = source;
    } else if (
      this.sink.takesEveryResponse &&
      kind === "message" &&
      status === 200 &&
      isHtmlType(headers.get(CONTENT_TYPE))
    )
      this.notice(NO_BODY, record);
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

  readFrom({ shape, place }: LinkColumn): void {
    addLinkColumns(this.outcome, shape, 1 << place);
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
      this.#places++;
    }
  }

  countProblems(code: ProblemCode, count: number): void {
    this.outcome.problems[code] = (this.outcome.problems[code] ?? 0) + count;
  }

  #startRow(exchange: Exchange): Row {
    const row = this.#row;
    row.exchange = exchange;
    row.source = exchange.status === 103 ? "early-hints" : "header";
    this.#settings.base = exchange.base;
    this.#settings.context = exchange.context;
    return row;
  }

  #isInTime({ time, isContinued }: Exchange): boolean {
    const { since, until } = this.job;
    if (since === undefined && until === undefined) return true;
    if (time === undefined) this.outcome.untimed += isContinued ? 0 : 1;
    else if (since !== undefined && time < since) this.outcome.droppedBy |= filterBit(SINCE_BIT);
    else if (until !== undefined && time >= until) this.outcome.droppedBy |= filterBit(UNTIL_BIT);
    else return true;
    return false;
  }

  #passes(from: number, to: number): boolean {
    for (let index = from; index < to; index++) {
      const condition = this.conditions[index];
      const values = valuesOf(condition.field, this.#row);
      if (condition.field.param && values.length > 0) this.outcome.metBy |= filterBit(FIRST_CONDITION_BIT + index);
      if (passes(condition, values)) continue;
      // Where links that are missing are wanted, a link that does not match drops nothing.
      if (!this.sink.takesEveryResponse || index < this.#firstCondition)
        this.outcome.droppedBy |= filterBit(FIRST_CONDITION_BIT + index);
      return false;
    }
    return true;
  }
}
