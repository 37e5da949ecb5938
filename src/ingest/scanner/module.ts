// Loads the scanner's Wasm module, and checks a known answer on each instance.

import { encoder } from "../../engine/text.ts";
import { loadModule } from "../../engine/wasm.ts";
import { SCANNER } from "../../generated/scanner.ts";
import { fromBase64, utf8 } from "../bytes.ts";
import { NO_NEEDS } from "../record/needs.ts";
import * as memory from "./memory.ts";
import { putCells } from "./program.ts";

export interface ScannerModule {
  readonly exports: {
    memory: WebAssembly.Memory;
    run(linesBefore: number): number;
    runWrapped(record: number): number;
    serveRecord(urlLength: number, length: number, record: number): number;
    serveTape(words: number, record: number): number;
    forgetAnswers(): void;
    clearCounts(length: number): void;
    countLineFeeds(start: number, end: number): number;
  };
  /** Answers the kernel's questions about the text from `start` to `end`. */
  ask(question: number, start: number, end: number): number;
}

const KNOWN_LINES = '# a comment\n<https://example.com/a,b>; rel="Up x"; title="a;b"\n';
const KNOWN_ROWS = '2 up https://example.com/a,b {"title":"a;b"}\n2 x https://example.com/a,b {"title":"a;b"}\n';

function givesKnownAnswer({ exports }: ScannerModule): boolean {
  const { buffer } = exports.memory;
  const bytes = new Uint8Array(buffer);
  const registers = new Int32Array(buffer, memory.REGISTERS, 64);
  const kinds = [memory.RECORD_CELL, memory.REL_CELL, memory.HREF_CELL, memory.PARAMS_CELL, memory.NO_CELL];
  const cells = kinds.map((kind, index) => ({ kind, text: ["", " ", " ", " ", "\n"][index] }));
  bytes.set(encoder.encode(KNOWN_LINES), memory.WINDOW);
  registers[memory.TEMPLATES] = putCells(buffer, [], [{ style: memory.TSV_STYLE, cells }], NO_NEEDS) ?? 0;
  registers[memory.ROW_STYLE] = memory.TSV_STYLE;
  registers[memory.TASK] = memory.WRITE_LINKS;
  registers[memory.OPTIONS] = memory.EXPECTS_VALUES;
  registers[memory.AT] = memory.WINDOW;
  registers[memory.END] = memory.WINDOW + KNOWN_LINES.length;
  const isRight =
    exports.run(0) === memory.DONE &&
    utf8(bytes, memory.OUTPUT, memory.OUTPUT + registers[memory.OUTPUT_LENGTH]) === KNOWN_ROWS;
  registers.fill(0);
  return isRight;
}

let compiled: WebAssembly.Module | undefined;

export function loadScanner(): ScannerModule | Error {
  let loaded: ScannerModule | undefined;
  const imports = {
    host: { ask: (question: number, start: number, end: number) => loaded?.ask(question, start, end) },
  };
  return loadModule(
    "scanner",
    () => (compiled ??= new WebAssembly.Module(fromBase64(SCANNER))),
    (instance) => {
      loaded = { exports: instance.exports as ScannerModule["exports"], ask: () => 0 };
      return givesKnownAnswer(loaded) ? loaded : undefined;
    },
    imports,
  );
}
