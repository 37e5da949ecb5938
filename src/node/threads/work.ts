// What each thread does, the main one too: take the next task until none is left.

import { LF } from "../../bulk/line-splitter.ts";
import type { Extraction } from "../../ingest/extraction.ts";
import type { Job } from "../../ingest/job.ts";
import type { Outcome } from "../../ingest/outcome.ts";
import type { Stats } from "../../ingest/output/stats.ts";
import { readFile } from "../../ingest/pipeline.ts";
import { type Detection, detect, openReader } from "../../ingest/readers/index.ts";
import { Counter } from "../../ingest/sinks/counts.ts";
import { type RowOptions, RowWriter } from "../../ingest/sinks/rows.ts";
import type { Board } from "./board.ts";
import { OrderedOutput } from "./ordered-output.ts";
import { PieceFile } from "./piece.ts";
import { PIECE_SIZE, type PlannedFile } from "./plan.ts";

export interface Assignment {
  files: readonly PlannedFile[];
  job: Job;
  /** Without it, links are counted. */
  rows: RowOptions | undefined;
}

export interface WorkResult {
  /** Unless rows were written, a piece's places count from its own first line. */
  reports: [task: number, report: Outcome][];
  stats: Stats | undefined;
}

/** The lines that start in a piece's body. */
function countLines(bytes: Buffer, { scanner }: Extraction): number {
  let count = bytes.length > 0 && bytes[bytes.length - 1] !== LF ? 1 : 0;
  if (scanner) return count + scanner.countLineFeeds(bytes);
  for (let at = bytes.indexOf(LF); at >= 0; at = bytes.indexOf(LF, at + 1)) count++;
  return count;
}

const isSystemError = (error: unknown): error is Error => error instanceof Error && "syscall" in error;

/** Reads the pieces that one thread gets of one file. */
class PieceReader {
  readonly #file: PlannedFile;
  readonly #start: number;
  readonly #extraction: Extraction;
  readonly #detection: Detection;
  #source: PieceFile | undefined;

  constructor(file: PlannedFile, { start, head }: NonNullable<PlannedFile["split"]>, extraction: Extraction) {
    this.#file = file;
    this.#start = start;
    this.#extraction = extraction;
    this.#detection = detect(head, extraction.job);
    extraction.begin(file.path);
  }

  /** `number` trades the piece's count of lines for the count of those before it. */
  async read(piece: number, number: ((lines: number) => Promise<number>) | undefined): Promise<void> {
    const extraction = this.#extraction;
    extraction.resume();
    const body = this.#attempt(() => {
      this.#source ??= new PieceFile(this.#file.path, this.#start, extraction.scanner?.input);
      return this.#source.body(piece);
    });
    const linesBefore = number ? await number(body ? countLines(body, extraction) : 0) : 0;
    const reader = openReader(this.#detection, extraction, linesBefore);
    if (reader && body) {
      reader.push(body);
      this.#attempt(() => {
        for (const chunk of this.#source?.tail() ?? []) reader.push(chunk);
        reader.end();
      });
      extraction.outcome.records = reader.records - linesBefore;
    }
    extraction.end();
  }

  close(): void {
    this.#source?.close();
  }

  #attempt<Result>(read: () => Result): Result | undefined {
    try {
      return read();
    } catch (error) {
      if (!isSystemError(error)) throw error;
      this.#extraction.damage(0, `a part cannot be read: ${error.message}`);
      return undefined;
    }
  }
}

export async function work(
  { files, job, rows }: Assignment,
  board: Board,
  thread: number,
  onStep?: () => void,
): Promise<WorkResult> {
  const output = new OrderedOutput(board);
  const extraction = rows ? new RowWriter(job, rows, (bytes) => output.write(bytes)) : new Counter(job);
  const reports: WorkResult["reports"] = [];
  const step = (bytes: number): Promise<void> => {
    board.throwIfStopped();
    board.advance(thread, bytes);
    onStep?.();
    return output.relieve();
  };

  let task = board.claim(thread);
  let firstTask = 0;
  let piecesBefore = 0;
  for (const file of files) {
    let pieces: PieceReader | undefined;
    for (; task < firstTask + file.tasks; task = board.claim(thread)) {
      if (rows) output.begin(task);
      const piece = task - firstTask;
      let done = 0;
      if (file.split) {
        pieces ??= new PieceReader(file, file.split, extraction);
        await pieces.read(piece, rows && ((lines) => board.takeLines(piecesBefore + piece, piece === 0, lines)));
      } else {
        for await (const position of readFile(file.path, file.path, extraction)) {
          await step(position - done);
          done = position;
        }
      }
      reports.push([task, extraction.outcome]);
      if (rows) output.end();
      await step(file.split ? Math.min(PIECE_SIZE, file.size - piece * PIECE_SIZE) : 0);
    }
    pieces?.close();
    firstTask += file.tasks;
    if (file.split) piecesBefore += file.tasks;
  }
  await output.drain();
  extraction.close();
  return { reports, stats: extraction instanceof Counter ? extraction.stats() : undefined };
}
