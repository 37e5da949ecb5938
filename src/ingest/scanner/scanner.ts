// The host's side of the scanner, which takes lines of a log to rows or counts. It is the one place
// that picks the fast path: whatever the kernel cannot do for a job or a line, TypeScript does.

import { textEnd } from "../../bulk/line-splitter.ts";
import { inOrder, type Problem, type ProblemCode } from "../../engine/problems.ts";
import { selected } from "../../engine/state.ts";
import { TAPE, TAPE_WORDS } from "../../engine/tape.ts";
import { decodeText, encoder } from "../../engine/text.ts";
import { tokenizeText } from "../../engine/tokenizer.ts";
import { resolveAgainst, withoutFragment } from "../../link/resolve.ts";
import { LF, latin1, utf8 } from "../bytes.ts";
import type { Condition } from "../conditions.ts";
import type { Job } from "../job.ts";
import type { Outcome } from "../outcome.ts";
import { deliver, type FieldRecord, logRecord, type Needs, type RecordSink } from "../reader.ts";
import type { Sink } from "../sink.ts";
import { newCounters } from "./counters.ts";
import type { Layout, LineRules } from "./layout.ts";
import * as memory from "./memory.ts";
import { loadScanner, type ScannerModule } from "./module.ts";
import { encodeLayout, putCells } from "./program.ts";

/** Where the scanner's results go. */
export interface ScannerClient extends RecordSink {
  readonly job: Job;
  readonly sink: Sink;
  readonly conditions: readonly Condition[];
  readonly file: string;
  readonly outcome: Outcome;
  served(record: FieldRecord): void;
  overridesHost(host: string): boolean;
  addProblems(record: number, problems: readonly Problem[]): void;
  countProblems(code: ProblemCode, count: number): void;
}

/** The kinds of repair in tape.ts, in their order. */
const REPAIRS: readonly ProblemCode[] = [
  "empty-parameter",
  "missing-semicolon",
  "missing-comma",
  "missing-brackets",
  "single-quotes",
  "stray-quote",
  "unquoted-value",
];

const PLAIN_BASE = /^https?:\/\/[!$-[\]-~]*$/;
/** The kernel counts in 32 bits, which the input between this many flushes cannot fill. */
const FLUSHES_PER_DRAIN = 256;

/** Whether a value with these problems may have lost its end. Only TypeScript tells the user so. */
export const mayBeCut = (problems: readonly Problem[]): boolean =>
  problems.some(({ code }) => code === "unclosed-quote" || code === "missing-rel");

function jobOptions({ since, until, scheme }: Job, needs: Needs): number {
  return (
    (needs.time ? memory.NEEDS_TIME : 0) |
    (needs.everyResponse ? memory.NEEDS_EVERY_RESPONSE : 0) |
    (since !== undefined || until !== undefined ? memory.FILTERS_TIME : 0) |
    (scheme === undefined ? 0 : scheme === "http" ? memory.ASSUMES_HTTP : memory.ASSUMES_HTTPS)
  );
}

function taskOf(sink: Sink): number {
  if (sink.count) return memory.COUNT_LINKS;
  if (!sink.rows) return memory.CHOOSE_RECORDS;
  return sink.takesEveryResponse ? memory.WRITE_MISSING : memory.WRITE_LINKS;
}

let idle: ScannerModule | undefined;

export class Scanner {
  /** Lines that lie in here are read in place. */
  readonly input: Uint8Array;
  readonly counters = newCounters();
  readonly #module: ScannerModule;
  readonly #bytes: Uint8Array<ArrayBuffer>;
  readonly #registers: Int32Array;
  readonly #numbers: Float64Array;
  #client!: ScannerClient;
  #rules: LineRules | undefined;
  /** The layouts in the kernel, the oldest first, as byte strings; and how many have been put there. */
  #layouts: string[] = [];
  #learnt = 0;
  #flushes = 0;

  private constructor(module: ScannerModule) {
    const { buffer } = module.exports.memory;
    this.#module = module;
    this.#bytes = new Uint8Array(buffer);
    this.#registers = new Int32Array(buffer, memory.REGISTERS, 64).fill(0);
    this.#numbers = new Float64Array(buffer, memory.NUMBERS, 4);
    this.input = new Uint8Array(buffer, memory.INPUT, memory.INPUT_SIZE);
    module.ask = (question, start, end) => this.#answer(question, start, end);
  }

  /** An instance for the caller alone, or `undefined` on the TypeScript engine. */
  static acquire(): Scanner | undefined {
    if (!selected.kernel) return undefined;
    const module = idle ?? loadScanner();
    idle = undefined;
    if (!(module instanceof Error)) return new Scanner(module);
    // There may be address space for one Wasm memory and not for another. `engine().failures` has the reason.
    if (selected.choice === "auto") return undefined;
    throw module;
  }

  /** Hands over the last counts, and offers the instance to the next caller. */
  release(): void {
    this.#drain();
    idle = this.#module;
  }

  /** Sets the kernel up for one file. */
  begin(client: ScannerClient): void {
    const { job, sink, conditions, needs } = client;
    const registers = this.#registers;
    this.#client = client;
    this.#rules = undefined;
    const base = withoutFragment(job.base ?? "");
    const templates = sink.templates?.(client.file) ?? (sink.judgeLink && []);
    const fields = [...sink.fields, ...conditions.map(({ field }) => field)];
    const canServe =
      fields.every(({ cell }) => cell !== undefined) &&
      templates?.every((template) => template !== undefined) &&
      (base === "" || (PLAIN_BASE.test(base) && base.length < memory.TEXT_SIZE));
    const first = canServe ? putCells(this.#bytes.buffer, conditions, templates) : undefined;
    const task = first === undefined ? memory.HAND_OVER : taskOf(sink);
    const needsUrl =
      task === memory.HAND_OVER || fields.some((field) => field.needs === "url" || field.needs === "host");

    registers[memory.TASK] = task;
    registers[memory.OPTIONS] =
      jobOptions(job, needs) | (needsUrl ? memory.NEEDS_URL : 0) | (sink.judgeLink ? memory.SHOWS_FINDINGS : 0);
    registers[memory.ROW_STYLE] = templates?.[0]?.style ?? memory.JSON_STYLE;
    registers[memory.CONDITION_COUNT] = conditions.length;
    registers[memory.RESPONSE_CONDITIONS] = conditions.filter(({ field }) => field.isOfResponse).length;
    registers[memory.TEMPLATES] = first ?? 0;
    registers[memory.TEMPLATE_COUNT] = templates?.length ?? 0;
    const usedBase = task === memory.HAND_OVER ? "" : base;
    // The kernel reads up to a line feed, and a longer base from an earlier job may lie here.
    this.#bytes.set(encoder.encode(`${usedBase}\n`), memory.USER_BASE);
    registers[memory.BASE_LENGTH] = usedBase.length;
    registers[memory.ORIGIN_LENGTH] = usedBase ? resolveAgainst("/", usedBase).length - 1 : 0;
    this.#numbers[memory.SINCE] = job.since ?? 0;
    this.#numbers[memory.UNTIL] = job.until ?? Number.POSITIVE_INFINITY;
  }

  /** Takes the rules of the file's lines from their parser, which then teaches the kernel each new layout. */
  attach(rules: LineRules): void {
    if (rules === this.#rules) return;
    this.#rules = rules;
    const { format, expected, parsesAll } = rules;
    this.allow((expected === "log" ? 0 : memory.EXPECTS_VALUES) | (parsesAll ? memory.PARSES_ALL : 0));
    if (format) this.allow(memory.HAS_FORMAT | (format.isJson ? memory.HAS_JSON_FORMAT : 0));
    this.#module.exports.forgetAnswers();
    this.#learn(undefined);
    for (const layout of format?.layouts ?? []) this.#learn(layout);
    rules.onLayout = (layout) => this.#learn(layout);
  }

  /** Sets bits of OPTIONS for the rest of the file. */
  allow(options: number): void {
    this.#registers[memory.OPTIONS] |= options;
  }

  /**
   * Reads whole lines that fit the window; the last may lack its line feed. It stops early
   * if `reader.line`, which takes the lines that are handed back, says so.
   */
  read(
    lines: Uint8Array,
    linesBefore: number,
    reader: { line(number: number, line: Uint8Array): boolean },
  ): { lines: number; bytes: number } {
    const bytes = this.#bytes;
    const registers = this.#registers;
    const { counters } = this;
    const isInPlace = lines.buffer === bytes.buffer && lines[lines.length - 1] === LF;
    const first = isInPlace ? lines.byteOffset : memory.WINDOW;
    if (isInPlace) counters.bytesInPlace += lines.length;
    else {
      bytes.set(lines, memory.WINDOW);
      bytes[memory.WINDOW + lines.length] = LF;
    }
    registers[memory.AT] = first;
    registers[memory.END] = first + lines.length;
    registers.fill(0, memory.LINES, memory.REPAIR_COUNTS + REPAIRS.length);

    for (let goesOn = true; goesOn; ) {
      const verdict = this.#module.exports.run(linesBefore);
      if (verdict === memory.DONE) break;
      const number = linesBefore + registers[memory.LINES];
      const start = registers[memory.SPAN_START];
      const end = registers[memory.SPAN_END];
      if (verdict === memory.OUTPUT_FULL) this.#drain();
      else if (registers[memory.RECORD_STATE] !== memory.WANTS_TAPE || !this.#serveTape(number, start, end)) {
        this.flushRows();
        counters.kernelLines--;
        counters[verdict === memory.LINE ? "handedBackLines" : "foundLines"]++;
        if (verdict === memory.LINE) goesOn = reader.line(number, bytes.subarray(start, end));
        else this.#handOver(number, start, end);
      }
    }
    this.#takeCounts();
    return { lines: registers[memory.LINES], bytes: Math.min(registers[memory.AT] - first, lines.length) };
  }

  /** The kernel's rows must reach the sink before any that TypeScript makes. Counts can wait. */
  flushRows(): void {
    if (this.#registers[memory.TASK] !== memory.COUNT_LINKS) this.#drain();
  }

  flush(): void {
    if (++this.#flushes % FLUSHES_PER_DRAIN === 0) this.#drain();
    else this.flushRows();
  }

  /** For bytes that lie in `input`. */
  countLineFeeds(bytes: Uint8Array): number {
    return this.#module.exports.countLineFeeds(bytes.byteOffset, bytes.byteOffset + bytes.length);
  }

  #answer(question: number, start: number, end: number): number {
    const text = utf8(this.#bytes, start, end);
    if (question >= memory.ASK_CONDITION)
      return Number(this.#client.conditions[question - memory.ASK_CONDITION].test(text));
    if (question === memory.ASK_LINK) return this.#client.sink.judgeLink?.(text) ?? 0;
    if (question === memory.ASK_OTHER_HOST) return Number(this.#client.overridesHost(text));
    const { slot, rank, scope } = (this.#rules as LineRules).meaningOf(question, text);
    return slot | (rank << 8) | (scope << 16);
  }

  #learn(layout: Layout | undefined): void {
    const encoded = layout && encodeLayout(layout);
    if (!layout) [this.#layouts, this.#learnt] = [[], 0];
    else if (encoded && !this.#layouts.includes(latin1(encoded))) {
      const place = this.#learnt++ % memory.MAX_LAYOUTS;
      this.#layouts[place] = latin1(encoded);
      this.#bytes.set(encoded, memory.LAYOUTS + place * memory.LAYOUT_SIZE);
    }
    this.#registers[memory.LAYOUT_COUNT] = this.#layouts.length;
  }

  #handOver(number: number, start: number, end: number): void {
    const bytes = this.#bytes;
    const registers = this.#registers;
    const textAt = (from: number, to: number): string | undefined => (to > from ? latin1(bytes, from, to) : undefined);
    let text = end > start ? utf8(bytes, start, end) : "";
    if (text.includes("\ufffd") || text[0] === "\ufeff") text = decodeText(bytes.subarray(start, end));
    const time = this.#numbers[memory.TIME];
    const response = {
      url: textAt(memory.URL_TEXT, memory.URL_TEXT + registers[memory.URL_LENGTH]),
      host: textAt(registers[memory.HOST_START], registers[memory.HOST_END]),
      status: registers[memory.STATUS] === 0 ? undefined : registers[memory.STATUS] - 1,
      time: time < 0 ? undefined : time,
    };
    const values = text === "" ? [] : text.includes("\n") ? text.split("\n") : [text];
    const record = logRecord(number, values, response, this.#client.job);
    record.isLogged ||= registers[memory.URL_LENGTH] < 0;
    if (registers[memory.RECORD_STATE] === memory.SERVED) this.#client.served(record);
    else deliver(this.#client, record);
  }

  /** Tokenizes a malformed value for the kernel. Returns whether the kernel could then serve it. */
  #serveTape(record: number, start: number, end: number): boolean {
    const problems: Problem[] = [];
    const { words, length } = tokenizeText(latin1(this.#bytes, start, textEnd(this.#bytes, start, end)), problems);
    if (length > TAPE_WORDS || mayBeCut(problems)) return false;
    new Int32Array(this.#bytes.buffer, TAPE, length).set(words.subarray(0, length));
    const served = this.#module.exports.serveTape(length, record);
    if (!served) return false;
    this.#client.addProblems(record, inOrder(problems));
    this.counters.hostTapes++;
    return true;
  }

  #takeCounts(): void {
    const registers = this.#registers;
    const { outcome } = this.#client;
    const { counters } = this;
    counters.kernelLines += registers[memory.LINES];
    counters.quietLines += registers[memory.QUIET_LINES];
    counters.valueLines += registers[memory.VALUE_LINES];
    counters.tapedFields += registers[memory.TAPED_FIELDS];
    counters.searchedKeys += registers[memory.SEARCHED_KEYS];
    counters.defaultRows += registers[memory.DEFAULT_ROWS];
    outcome.values += registers[memory.VALUE_COUNT];
    outcome.links += registers[memory.LINK_COUNT];
    outcome.untimed += registers[memory.UNTIMED_COUNT];
    outcome.droppedBy |= registers[memory.DROPPED_BY];
    for (let kind = 0; kind < REPAIRS.length; kind++) {
      const count = registers[memory.REPAIR_COUNTS + kind];
      if (count > 0) this.#client.countProblems(REPAIRS[kind], count);
      counters.kernelRepairs += count;
    }
  }

  /** Gives the sink the rows or count entries so far, and empties the output. */
  #drain(): void {
    const length = this.#registers[memory.OUTPUT_LENGTH];
    if (length === 0) return;
    const { sink } = this.#client;
    if (!sink.count) {
      this.#registers[memory.OUTPUT_LENGTH] = 0;
      sink.rows?.(this.#bytes.subarray(memory.OUTPUT, memory.OUTPUT + length));
      return;
    }
    const words = new Uint32Array(this.#bytes.buffer, memory.OUTPUT, length / 4);
    for (let entry = 0; entry < words.length; ) {
      const start = (entry + memory.ENTRY_WORDS) * 4;
      const end = start + words[entry + memory.ENTRY_LENGTH];
      sink.count(
        words[entry + memory.ENTRY_KIND],
        this.#bytes.subarray(memory.OUTPUT + start, memory.OUTPUT + end),
        words[entry + memory.ENTRY_COUNT],
      );
      entry = (end + 3) >> 2;
    }
    this.#module.exports.clearCounts();
  }
}
