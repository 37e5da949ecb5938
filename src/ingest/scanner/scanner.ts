// The host's side of the scanner, which takes lines of a log to rows or counts. It is the one place
// that picks the fast path: whatever the kernel cannot do for a job or a line, TypeScript does.

import { textEnd } from "../../bulk/line-splitter.ts";
import { inOrder, type Problem, type ProblemCode } from "../../engine/problems.ts";
import { selected } from "../../engine/state.ts";
import { TAPE, TAPE_WORDS, WINDOW_SIZE } from "../../engine/tape.ts";
import { decodeText, encoder } from "../../engine/text.ts";
import { tokenizeText } from "../../engine/tokenizer.ts";
import { resolveAgainst, withoutFragment } from "../../link/resolve.ts";
import { fromLatin1, LF, latin1, startsWith, utf8 } from "../bytes.ts";
import { deliver } from "../reader.ts";
import type { LineRules, LineShortcut } from "../readers/log/layout.ts";
import { addHeader, CONTENT_TYPE, type Draft, type Exchange } from "../record/exchange.ts";
import type { ScannerClient } from "./client.ts";
import { newCounters, REASONS } from "./counters.ts";
import { Digests } from "./digests.ts";
import * as memory from "./memory.ts";
import { loadScanner, type ScannerModule } from "./module.ts";
import { jobOptions, lineOptions } from "./options.ts";
import { LayoutStore, putCells, putWrappers } from "./program.ts";
import { Questions } from "./questions.ts";
import { HAND_OVER_TASK, type Task, taskFor } from "./tasks.ts";
import { templateOf } from "./templates.ts";

export type { ScannerClient };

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

const hasLineBreak = (value: string): boolean => value.includes("\n") || value.includes("\r");

const textAt = (bytes: Uint8Array, from: number, to: number): string | undefined =>
  to > from ? latin1(bytes, from, to) : undefined;

const GET = fromLatin1("GET");
/** Nearly every request is a GET, and comparing costs less than making the text. */
const methodAt = (bytes: Uint8Array, from: number, to: number): string | undefined =>
  to - from === GET.length && startsWith(bytes, GET, from) ? "GET" : textAt(bytes, from, to);

let idle: ScannerModule | undefined;

export class Scanner implements LineShortcut {
  /** Lines that lie in here are read in place. */
  readonly input: Uint8Array;
  readonly counters = newCounters();
  readonly #module: ScannerModule;
  readonly #bytes: Uint8Array<ArrayBuffer>;
  readonly #wrappedLine: Uint8Array;
  readonly #registers: Int32Array;
  readonly #numbers: Float64Array;
  readonly #spans: Int32Array;
  readonly #client: ScannerClient;
  readonly #digests: Digests | undefined;
  readonly #layouts: LayoutStore;
  /** What the kernel could do for the sink, and what it does in this file. */
  readonly #bestTask: Task;
  #task = HAND_OVER_TASK;
  readonly #options: number;
  #rules: LineRules | undefined;
  #format: LineRules["format"];
  #flushes = 0;
  /** Whether the job needs no more of a record than `serve` gives the kernel. */
  readonly #servesRecords: boolean;
  #isHandingOver = false;

  private constructor(module: ScannerModule, client: ScannerClient) {
    const { buffer } = module.exports.memory;
    this.#module = module;
    this.#bytes = new Uint8Array(buffer);
    this.#wrappedLine = new Uint8Array(buffer, memory.WRAPPED_LINE, WINDOW_SIZE);
    this.#registers = new Int32Array(buffer, memory.REGISTERS, 64).fill(0);
    this.#numbers = new Float64Array(buffer, memory.NUMBERS, 4);
    this.#spans = new Int32Array(buffer, memory.HEADER_SPANS, 2 * (memory.MAX_HEADERS + 1));
    this.input = new Uint8Array(buffer, memory.INPUT, memory.INPUT_SIZE);
    this.#client = client;
    const { sink, needs } = client;
    this.#digests = sink.auditor && new Digests(sink.auditor, buffer, needs.headers);
    this.#registers[memory.CONTENT_TYPE_HEADER] = needs.headers.indexOf(CONTENT_TYPE) + 1;
    this.#layouts = new LayoutStore(this.#bytes, this.#registers);
    this.#bestTask = taskFor(client.sink);
    this.#options = jobOptions(client);
    const needsMore = needs.time || needs.method || needs.everyResponse || needs.pages || needs.headers.length > 0;
    this.#servesRecords = !needsMore && !sink.linter;
    putWrappers(this.#bytes, this.#registers);
    module.exports.forgetAnswers();
    const questions = new Questions(client, this.#digests);
    module.ask = (question, start, end) => questions.answer(question, utf8(this.#bytes, start, end), this.#rules);
  }

  /** An instance for the caller alone, or `undefined` on the TypeScript engine. */
  static acquire(client: ScannerClient): Scanner | undefined {
    if (!selected.kernel || client.needs.headers.length > memory.MAX_HEADERS) return undefined;
    const module = idle ?? loadScanner();
    idle = undefined;
    if (!(module instanceof Error)) return new Scanner(module, client);
    // There may be address space for one Wasm memory and not for another. `engine().failures` has the reason.
    if (selected.choice === "auto") return undefined;
    throw module;
  }

  /** Hands over the last counts, and offers the instance to the next caller. */
  release(): void {
    this.#drainDigests();
    this.#drain();
    idle = this.#module;
  }

  /** Sets the kernel up for one file. */
  begin(): void {
    const { job, conditions, needs, file } = this.#client;
    const registers = this.#registers;
    this.#drainDigests();
    if (this.#digests) this.#digests.file = file;
    const base = withoutFragment(job.base ?? "");
    const templates = this.#bestTask.formats.map((format) => templateOf(format, file, needs));
    const canServe =
      templates.every((template) => template !== undefined) &&
      (base === "" || (PLAIN_BASE.test(base) && base.length < memory.TEXT_SIZE));
    const first = canServe ? putCells(this.#bytes.buffer, conditions, templates, needs) : undefined;
    this.#task = first === undefined ? HAND_OVER_TASK : this.#bestTask;
    const task = this.#task.kind;

    registers[memory.TASK] = task;
    registers[memory.ROW_STYLE] = templates[0]?.style ?? memory.JSON_STYLE;
    registers[memory.CONDITION_COUNT] = conditions.length;
    registers[memory.RESPONSE_CONDITIONS] = conditions.filter(({ field }) => field.isOfResponse).length;
    registers[memory.TEMPLATES] = first ?? 0;
    registers[memory.TEMPLATE_COUNT] = templates.length;
    const usedBase = task === memory.HAND_OVER ? "" : base;
    // The kernel reads up to a line feed, and a longer base from an earlier job may lie here.
    this.#bytes.set(encoder.encode(`${usedBase}\n`), memory.USER_BASE);
    registers[memory.BASE_LENGTH] = usedBase.length;
    registers[memory.ORIGIN_LENGTH] = usedBase ? resolveAgainst("/", usedBase).length - 1 : 0;
    this.#numbers[memory.SINCE] = job.since ?? 0;
    this.#numbers[memory.UNTIL] = job.until ?? Number.POSITIVE_INFINITY;
  }

  /** Brings the kernel up to date with what the lines so far have changed. */
  #follow(rules: LineRules | undefined): void {
    if (rules && (rules !== this.#rules || rules.format !== this.#format)) {
      if (rules !== this.#rules) this.#module.exports.forgetAnswers();
      this.#layouts.reset(rules.format?.layouts ?? []);
      this.#rules = rules;
      this.#format = rules.format;
    }
    // A record that is handed over takes its URL along, whatever the job.
    const needsUrl = this.#task === HAND_OVER_TASK ? memory.NEEDS_URL : 0;
    this.#registers[memory.OPTIONS] = this.#options | needsUrl | lineOptions(this.#client, rules);
  }

  bypass(reason: string): void {
    const { reasons } = this.counters;
    reasons[reason] = (reasons[reason] ?? 0) + 1;
  }

  read(
    rules: LineRules,
    lines: Uint8Array,
    linesBefore: number,
    slowly: (number: number, line: Uint8Array) => boolean,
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
    registers[memory.LINES] = 0;

    for (let goesOn = true; goesOn; ) {
      this.#follow(rules);
      const verdict = this.#module.exports.run(linesBefore);
      if (verdict === memory.DONE) break;
      const number = linesBefore + registers[memory.LINES];
      if (verdict === memory.OUTPUT_FULL) this.#drain();
      else if (verdict === memory.RECORD) counters.kernelLines -= Number(this.#takeRecord(number));
      else {
        const reason = registers[memory.REASON];
        counters.kernelLines--;
        counters.handedBackLines++;
        goesOn = slowly(number, bytes.subarray(registers[memory.SPAN_START], registers[memory.SPAN_END]));
        const lesson = this.#learn(rules);
        this.bypass((reason === memory.NO_LAYOUT && lesson) || REASONS[reason]);
      }
    }
    counters.kernelLines += registers[memory.LINES];
    this.#takeCounts();
    return { lines: registers[memory.LINES], bytes: Math.min(registers[memory.AT] - first, lines.length) };
  }

  readWrapped(rules: LineRules, line: string, number: number, slowly: () => void): boolean {
    if (this.#runWrapped(rules, line, number)) return true;
    slowly();
    this.#learn(rules);
    return false;
  }

  #runWrapped(rules: LineRules, line: string, number: number): boolean {
    const { read, written } = encoder.encodeInto(line, this.#wrappedLine);
    if (read < line.length) return false;
    this.#bytes[memory.WRAPPED_LINE + written] = LF;
    this.#prepare(rules);
    const verdict = this.#module.exports.runWrapped(number);
    if (verdict === memory.RECORD) this.#takeRecord(number);
    this.#takeCounts();
    if (verdict !== memory.LINE) this.counters.wrappedLines++;
    return verdict !== memory.LINE;
  }

  /** Takes a record that TypeScript has read to rows or counts. Tells if it did. */
  serve({ kind, record, values, url = "", host, status, base, context }: Exchange): boolean {
    if (!this.#servesRecords || this.#task === HAND_OVER_TASK || this.#isHandingOver) return false;
    if (kind === "document" || host !== undefined) return false;
    // The kernel knows no context but the base.
    if (context !== (base ?? null) || !/^(?:$|\/|http)/.test(url) || values.some(hasLineBreak)) return false;
    const text = `${status ?? "   "}${url}\n${values.join("\n")}\n`;
    const { read, written } = encoder.encodeInto(text, this.#wrappedLine);
    const hasOddStatus = status !== undefined && (status < 100 || status > 999);
    if (read < text.length || written > read || hasOddStatus || values.length === 0) return false;
    this.#prepare();
    const isServed = this.#module.exports.serveRecord(url.length, written, record) !== 0;
    this.#takeCounts();
    this.counters.servedRecords += Number(isServed);
    return isServed;
  }

  /** For a call to the kernel outside a run. */
  #prepare(rules?: LineRules): void {
    if (this.#registers[memory.OUTPUT_LENGTH] > memory.OUTPUT_MARK) this.#drain();
    this.#follow(rules);
  }

  /** Takes over the layout of the line that TypeScript has just read. Returns why the kernel did not read it. */
  #learn({ inferred }: LineRules): string | undefined {
    return typeof inferred === "object" ? this.#layouts.learn(inferred) : inferred;
  }

  /** Sees to a record that the kernel has handed over. Tells if TypeScript had to serve or show it. */
  #takeRecord(number: number): boolean {
    const registers = this.#registers;
    const start = registers[memory.SPAN_START];
    const end = registers[memory.SPAN_END];
    if (registers[memory.RECORD_STATE] === memory.WANTS_TAPE && this.#serveTape(number, start, end)) return false;
    this.counters.foundLines++;
    this.bypass(REASONS[registers[memory.REASON]]);
    this.#drainDigests();
    this.#isHandingOver = true;
    this.#handOver(number, start, end);
    this.#isHandingOver = false;
    return true;
  }

  /** The kernel's rows and digests must reach the sink before any record of TypeScript's. Counts can wait. */
  flushRows(): void {
    this.#drainDigests();
    if (this.#task.kind !== memory.COUNT_LINKS) this.#drain();
  }

  flush(): void {
    if (++this.#flushes % FLUSHES_PER_DRAIN === 0) this.#drain();
    this.flushRows();
  }

  /** For bytes that lie in `input`. */
  countLineFeeds(bytes: Uint8Array): number {
    return this.#module.exports.countLineFeeds(bytes.byteOffset, bytes.byteOffset + bytes.length);
  }

  #handOver(number: number, start: number, end: number): void {
    const bytes = this.#bytes;
    const registers = this.#registers;
    let text = end > start ? utf8(bytes, start, end) : "";
    if (text.includes("\ufffd") || text[0] === "\ufeff") text = decodeText(bytes.subarray(start, end));
    const time = this.#numbers[memory.TIME];
    const draft: Draft = {
      url: textAt(bytes, memory.URL_TEXT, memory.URL_TEXT + registers[memory.URL_LENGTH]),
      host: textAt(bytes, registers[memory.HOST_START], registers[memory.HOST_END]),
      method: methodAt(bytes, registers[memory.METHOD_START], registers[memory.METHOD_END]),
      status: registers[memory.STATUS] === 0 ? undefined : registers[memory.STATUS] - 1,
      time: time < 0 ? undefined : time,
      headers: undefined,
    };
    const { headers } = this.#client.needs;
    for (let header = 1; header <= headers.length; header++) {
      if (registers[memory.FILLED_HEADERS] & (1 << header))
        addHeader(draft, headers[header - 1], utf8(bytes, this.#spans[2 * header], this.#spans[2 * header + 1]));
    }
    const values = text === "" ? [] : text.includes("\n") ? text.split("\n") : [text];
    const state = registers[memory.RECORD_STATE];
    if (state >= memory.SERVED)
      this.#client.show(number, values, draft, state !== memory.SERVED_DROPPED, state === memory.SERVED_CLEAN);
    else deliver(this.#client, "log", number, values, draft);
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
    counters.quietLines += registers[memory.QUIET_LINES];
    counters.valueLines += registers[memory.VALUE_LINES];
    counters.tapedFields += registers[memory.TAPED_FIELDS];
    counters.searchedKeys += registers[memory.SEARCHED_KEYS];
    counters.defaultRows += registers[memory.DEFAULT_ROWS];
    outcome.values += registers[memory.VALUE_COUNT];
    outcome.links += registers[memory.LINK_COUNT];
    outcome.untimed += registers[memory.UNTIMED_COUNT];
    outcome.droppedBy |= registers[memory.DROPPED_BY];
    outcome.metBy |= registers[memory.MET_BY];
    for (let kind = 0; kind < REPAIRS.length; kind++) {
      const count = registers[memory.REPAIR_COUNTS + kind];
      if (count > 0) this.#client.countProblems(REPAIRS[kind], count);
      counters.kernelRepairs += count;
    }
    registers.fill(0, memory.VALUE_COUNT, memory.REPAIR_COUNTS + REPAIRS.length);
  }

  #drainDigests(): void {
    const length = this.#registers[memory.DIGESTS_LENGTH];
    if (length === 0) return;
    this.#registers[memory.DIGESTS_LENGTH] = 0;
    this.counters.digests += this.#digests?.drain(length) ?? 0;
  }

  /** Gives the sink the rows or count entries so far, and empties the output. */
  #drain(): void {
    const length = this.#registers[memory.OUTPUT_LENGTH];
    if (length === 0) return;
    this.#registers[memory.OUTPUT_LENGTH] = 0;
    this.#bestTask.drain(this.#bytes.subarray(memory.OUTPUT, memory.OUTPUT + length));
    if (this.#bestTask.kind === memory.COUNT_LINKS) this.#module.exports.clearCounts(length);
  }
}
