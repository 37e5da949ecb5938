// What each thread does, the main one too: take the next task until none is left.

import { LF } from "../../bulk/line-splitter.ts";
import type { Stats } from "../../bulk/stats.ts";
import type { Consumer } from "../consumers/consumer.ts";
import { Counter } from "../consumers/counter.ts";
import { type RowOptions, RowWriter } from "../consumers/row-writer.ts";
import { type Detection, detect } from "../detect.ts";
import type { Job } from "../job.ts";
import { openReader, readFile } from "../read-file.ts";
import type { Report } from "../report.ts";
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

export interface Outcome {
  /** Unless rows were written, a piece's places count from its own first line. */
  reports: [task: number, report: Report][];
  stats: Stats | undefined;
}

/** The lines that start in a piece's body. */
function countLines(bytes: Buffer, { extractor }: Consumer): number {
  let count = bytes.length > 0 && bytes[bytes.length - 1] !== LF ? 1 : 0;
  if (extractor) return count + extractor.countLineFeeds(bytes);
  for (let at = bytes.indexOf(LF); at >= 0; at = bytes.indexOf(LF, at + 1)) count++;
  return count;
}

const isSystemError = (error: unknown): error is Error => error instanceof Error && "syscall" in error;

/** Reads the pieces that one thread gets of one file. */
class PieceReader {
  readonly #file: PlannedFile;
  readonly #start: number;
  readonly #consumer: Consumer;
  readonly #detection: Detection;
  #source: PieceFile | undefined;

  constructor(file: PlannedFile, { start, head }: NonNullable<PlannedFile["split"]>, consumer: Consumer) {
    this.#file = file;
    this.#start = start;
    this.#consumer = consumer;
    this.#detection = detect(head, consumer.job);
    consumer.begin(file.path);
  }

  /** `number` trades the piece's count of lines for the count of those before it. */
  async read(piece: number, number: ((lines: number) => Promise<number>) | undefined): Promise<void> {
    const consumer = this.#consumer;
    consumer.resume();
    const body = this.#attempt(() => {
      this.#source ??= new PieceFile(this.#file.path, this.#start, consumer.extractor?.input);
      return this.#source.body(piece);
    });
    const linesBefore = number ? await number(body ? countLines(body, consumer) : 0) : 0;
    const reader = openReader(this.#detection, consumer, linesBefore);
    if (reader && body) {
      reader.push(body);
      this.#attempt(() => {
        for (const chunk of this.#source?.tail() ?? []) reader.push(chunk);
        reader.end();
      });
      consumer.report.records = reader.records - linesBefore;
    }
    consumer.end();
  }

  close(): void {
    this.#source?.close();
  }

  #attempt<Result>(read: () => Result): Result | undefined {
    try {
      return read();
    } catch (error) {
      if (!isSystemError(error)) throw error;
      this.#consumer.damage(0, `a part cannot be read: ${error.message}`);
      return undefined;
    }
  }
}

export async function work(
  { files, job, rows }: Assignment,
  board: Board,
  thread: number,
  onStep?: () => void,
): Promise<Outcome> {
  const output = new OrderedOutput(board);
  const consumer = rows ? new RowWriter(job, rows, (bytes) => output.write(bytes)) : new Counter(job);
  const reports: Outcome["reports"] = [];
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
        pieces ??= new PieceReader(file, file.split, consumer);
        await pieces.read(piece, rows && ((lines) => board.takeLines(piecesBefore + piece, piece === 0, lines)));
      } else {
        for await (const position of readFile(file.path, file.path, consumer)) {
          await step(position - done);
          done = position;
        }
      }
      reports.push([task, consumer.report]);
      if (rows) output.end();
      await step(file.split ? Math.min(PIECE_SIZE, file.size - piece * PIECE_SIZE) : 0);
    }
    pieces?.close();
    firstTask += file.tasks;
    if (file.split) piecesBefore += file.tasks;
  }
  await output.drain();
  consumer.close();
  return { reports, stats: consumer instanceof Counter ? consumer.stats() : undefined };
}
