// The host's side of the scanner module, which takes lines of a log to rows or counts.

import { LF, textEnd } from "../../bulk/line-splitter.ts";
import { inOrder, type Problem, type ProblemCode } from "../../engine/problems.ts";
import { selected } from "../../engine/state.ts";
import { TAPE, TAPE_WORDS, WINDOW } from "../../engine/tape.ts";
import { decodeText, encoder } from "../../engine/text.ts";
import { tokenizeText } from "../../engine/tokenizer.ts";
import { SCANNER } from "../../generated/scanner.ts";
import { resolveAgainst, withoutFragment } from "../../link/resolve.ts";
import type { RowTemplate } from "../output/rows.ts";
import * as layout from "./memory.ts";

interface ExtractorExports {
  memory: WebAssembly.Memory;
  run(linesBefore: number): number;
  teach(scope: number, start: number, length: number, role: number, rank: number, innerScope: number): void;
  adopt(words: number, record: number): number;
  forgetKeys(): void;
  clearCounts(): void;
  countLineFeeds(start: number, end: number): number;
}

/** What a JSON key means in its scope. */
export interface KeyMeaning {
  role: number;
  /** Of several values with one role, the highest rank wins. */
  rank: number;
  /** The scope of the keys inside its value. */
  scope: number;
}

/** How the kernel finds the field in a line. The numbers are those of scanner-layout.ts. */
export interface Locator {
  format: number;
  fieldCount?: number;
  linkFields?: number;
  textFields?: number;
  needsWord?: boolean;
  /** The kernel may only skip lines, because it does not know this layout. */
  skipOnly?: boolean;
  meaningOf?(scope: number, key: string): KeyMeaning;
}

/** Takes what the kernel leaves to the host. */
export interface LineHandler {
  line(number: number, line: Uint8Array): void;
  values(number: number, values: string[], url: string | undefined): void;
}

/** What the kernel does with the values it finds. */
export interface Purpose {
  mode: number;
  base?: string | undefined;
  /** In lowercase. None means all. */
  rels?: readonly string[];
  template?: RowTemplate | undefined;
  /** Must empty the output. */
  onFull?(): void;
  /** Hears of a value that needed repair, and whose links the kernel then wrote or counted. */
  onRepair?(record: number, problems: Problem[]): void;
  /** Hears of the faults that the kernel mended by itself. */
  onMended?(code: ProblemCode, count: number): void;
}

/** The kinds of fault in tape.ts, in their order. */
const MENDED: readonly ProblemCode[] = [
  "empty-parameter",
  "missing-semicolon",
  "missing-comma",
  "missing-brackets",
  "single-quotes",
  "stray-quote",
  "unquoted-value",
];

const PLAIN_BASE = /^https?:\/\/[!$-[\]-~]*$/;

let compiled: WebAssembly.Module | undefined;
let idle: Scanner | undefined;

export class Scanner {
  /** Rows, or count entries. `outputLength` bytes of it are in use. */
  readonly output: Uint8Array;
  /** Lines that lie in here are read in place. */
  readonly input: Uint8Array;
  /** Values and links that the kernel wrote or counted itself. */
  values = 0;
  links = 0;
  readonly #exports: ExtractorExports;
  readonly #memory: Buffer;
  readonly #registers: Int32Array;
  readonly #tape: Int32Array;
  #purpose: Purpose = { mode: layout.FIND_LINES };
  #mode = layout.FIND_LINES;
  #locator: Locator | undefined;

  private constructor(instance: WebAssembly.Instance) {
    this.#exports = instance.exports as unknown as ExtractorExports;
    const { buffer } = this.#exports.memory;
    this.#memory = Buffer.from(buffer);
    this.#registers = new Int32Array(buffer, layout.REGISTERS, 64);
    this.output = new Uint8Array(buffer, layout.OUTPUT, layout.OUTPUT_SIZE);
    this.input = new Uint8Array(buffer, layout.INPUT, layout.INPUT_SIZE);
    this.#tape = new Int32Array(buffer, TAPE, TAPE_WORDS);
  }

  /** An instance for the caller alone, or `undefined` on the TypeScript engine. */
  static acquire(): Scanner | undefined {
    if (!selected.kernel) return undefined;
    try {
      compiled ??= new WebAssembly.Module(Buffer.from(SCANNER, "base64"));
      const scanner = idle ?? new Scanner(new WebAssembly.Instance(compiled));
      idle = undefined;
      return scanner;
    } catch (error) {
      // There may be address space for one Wasm memory and not for another.
      if (error instanceof RangeError && selected.choice === "auto") return undefined;
      throw error;
    }
  }

  /** Offers the instance, whose output must be empty, to the next caller. */
  release(): void {
    idle = this;
  }

  get outputLength(): number {
    return this.#registers[layout.OUTPUT_LENGTH];
  }

  set outputLength(length: number) {
    this.#registers[layout.OUTPUT_LENGTH] = length;
  }

  /** The kernel only counts the faults that it mends, so it waits for this, when no more places are wanted. */
  allowMending(): void {
    this.#registers[layout.MAY_MEND] = 1;
  }

  /** Whatever the kernel cannot do for this purpose, it leaves to the handler. */
  prepare(purpose: Purpose): void {
    const base = withoutFragment(purpose.base ?? "");
    const fits =
      (base === "" || PLAIN_BASE.test(base)) &&
      this.#put(layout.USER_BASE, layout.BASE_LENGTH, base) &&
      (!purpose.template || this.#putTemplate(purpose.template)) &&
      this.#put(layout.WANTED_RELS, layout.WANTED_LENGTH, (purpose.rels ?? []).map((rel) => `${rel} `).join(""));
    this.#registers[layout.ORIGIN_LENGTH] = base ? resolveAgainst("/", base).length - 1 : 0;
    this.#mode = fits ? purpose.mode : Math.min(purpose.mode, layout.FIND_VALUES);
    this.#registers[layout.MAY_MEND] = 0;
    this.#purpose = purpose;
    this.values = this.links = 0;
  }

  /** Reads whole lines that fit the window, and returns how many there were. */
  read(lines: Uint8Array, linesBefore: number, locator: Locator, handler: LineHandler): number {
    const memory = this.#memory;
    const registers = this.#registers;
    if (locator !== this.#locator) this.#locate(locator);
    const isInPlace = lines.buffer === memory.buffer && lines[lines.length - 1] === LF;
    const first = isInPlace ? lines.byteOffset : WINDOW;
    if (!isInPlace) {
      memory.set(lines, WINDOW);
      memory[WINDOW + lines.length] = LF;
    }
    registers[layout.MODE] = locator.skipOnly ? layout.FIND_LINES : this.#mode;
    registers[layout.AT] = first;
    registers[layout.END] = first + lines.length;
    registers[layout.LINES] = registers[layout.VALUE_COUNT] = registers[layout.LINK_COUNT] = 0;
    registers.fill(0, layout.FAULT_COUNTS, layout.FAULT_COUNTS + MENDED.length);

    for (
      let verdict = this.#exports.run(linesBefore);
      verdict !== layout.DONE;
      verdict = this.#exports.run(linesBefore)
    ) {
      const number = linesBefore + registers[layout.LINES];
      const start = registers[layout.SPAN_START];
      const end = registers[layout.SPAN_END];
      if (registers[layout.WANTS_TAPE] && this.#repair(number, start, end)) continue;
      const span = memory.subarray(start, end);
      if (verdict === layout.HOST_LINE) {
        handler.line(number, span);
      } else if (verdict === layout.HOST_VALUES) {
        const urlLength = registers[layout.URL_LENGTH];
        const url =
          urlLength > 0 ? decodeText(memory.subarray(layout.URL_TEXT, layout.URL_TEXT + urlLength)) : undefined;
        const values = decodeText(span);
        handler.values(number, values.includes("\n") ? values.split("\n") : [values], url);
      } else if (verdict === layout.UNKNOWN_KEY && locator.meaningOf) {
        const scope = registers[layout.KEY_SCOPE];
        const meaning = locator.meaningOf(scope, decodeText(span));
        this.#exports.teach(scope, start, span.length, meaning.role, meaning.rank, meaning.scope);
      } else {
        this.#purpose.onFull?.();
      }
    }
    this.values += registers[layout.VALUE_COUNT];
    this.links += registers[layout.LINK_COUNT];
    for (let kind = 0; kind < MENDED.length; kind++) {
      const count = registers[layout.FAULT_COUNTS + kind];
      if (count > 0) this.#purpose.onMended?.(MENDED[kind], count);
    }
    return registers[layout.LINES];
  }

  /** Hands over each count entry, and empties the output. */
  drainCounts(take: (kind: number, name: string, count: number) => void): void {
    const words = new Uint32Array(this.output.buffer, layout.OUTPUT, this.outputLength / 4);
    for (let entry = 0; entry < words.length; ) {
      const start = (entry + layout.ENTRY_WORDS) * 4;
      const end = start + words[entry + layout.ENTRY_LENGTH];
      // Not `decodeText`: here U+FEFF is part of a name, and no byte order mark.
      const name = this.#memory.toString("utf8", layout.OUTPUT + start, layout.OUTPUT + end);
      take(words[entry + layout.ENTRY_KIND], name, words[entry + layout.ENTRY_COUNT]);
      entry = (end + 3) >> 2;
    }
    this.#exports.clearCounts();
  }

  /** For bytes that lie in `input`. */
  countLineFeeds(bytes: Uint8Array): number {
    return this.#exports.countLineFeeds(bytes.byteOffset, bytes.byteOffset + bytes.length);
  }

  /** Tokenizes an irregular value for the kernel. Returns whether the kernel could then serve it. */
  #repair(record: number, start: number, end: number): boolean {
    const problems: Problem[] = [];
    const text = this.#memory.toString("latin1", start, textEnd(this.#memory, start, end));
    const { words, length } = tokenizeText(text, problems);
    if (length > TAPE_WORDS) return false;
    const tape = this.#tape;
    for (let at = 0; at < length; at++) tape[at] = words[at];
    if (!this.#exports.adopt(length, record)) return false;
    this.#purpose.onRepair?.(record, inOrder(problems));
    return true;
  }

  #put(address: number, lengthRegister: number, text: string): boolean {
    const { read, written } = encoder.encodeInto(text, this.#memory.subarray(address, address + layout.TEXT_SIZE));
    this.#registers[lengthRegister] = written;
    // The kernel reads up to a line feed, and a longer text from an earlier job may lie here.
    this.#memory[address + written] = LF;
    return read === text.length;
  }

  #putTemplate({ style, steps }: RowTemplate): boolean {
    const words = new Int32Array(this.#memory.buffer, layout.ROW_STEPS, steps.length * layout.STEP_WORDS);
    let room = this.#memory.subarray(layout.ROW_TEXT, layout.ROW_TEXT + layout.TEXT_SIZE);
    this.#registers[layout.ROW_STYLE] = style;
    return steps.every(([text, cell], index) => {
      const { read, written } = encoder.encodeInto(text, room);
      words.set([room.byteOffset, written, cell], index * layout.STEP_WORDS);
      room = room.subarray(written);
      return read === text.length;
    });
  }

  #locate(locator: Locator): void {
    this.#locator = locator;
    this.#registers[layout.FORMAT] = locator.format;
    this.#registers[layout.FIELD_COUNT] = locator.fieldCount ?? 0;
    this.#registers[layout.LINK_FIELDS] = locator.linkFields ?? 0;
    this.#registers[layout.TEXT_FIELDS] = locator.textFields ?? 0;
    this.#registers[layout.NEEDS_WORD] = locator.needsWord ? 1 : 0;
    if (locator.meaningOf) this.#exports.forgetKeys();
  }
}
