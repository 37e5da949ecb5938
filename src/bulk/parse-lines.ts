import { Links } from "../link/links.ts";
import { type ParseOptions, settle } from "../link/settings.ts";
import { type ByteSource, readChunks } from "./chunks.ts";
import { type Block, LineSplitter, MAX_LINE_LENGTH, TOO_LONG } from "./line-splitter.ts";
import { LineWalker } from "./line-walker.ts";
import { isUsual, nextLine } from "./taped-lines.ts";

export interface LineRecord {
  /** The 1-based line number. */
  readonly record: number;
  readonly links: Links;
}

/** Large chunks are cut to this, so that a batch stays small and dies young. */
const BATCH_BYTES = 65536;

class BatchWalker extends LineWalker {
  #batch: LineRecord[] = [];

  /** Yields the blocks' records as one batch, also those before a line that throws. */
  *read(blocks: Iterable<Block>): Generator<LineRecord[]> {
    try {
      for (const block of blocks) {
        if (block === TOO_LONG) this.skip(++this.lines);
        else this.walk(block);
      }
    } finally {
      const batch = this.#batch;
      this.#batch = [];
      if (batch.length > 0) yield batch;
    }
  }

  protected onTape(line: number, size: number): number {
    const { taped } = this;
    for (; line < size && isUsual(taped.words, line); line = nextLine(taped.words, line)) {
      this.onLinks(taped.record(line), new Links(taped.links(line, taped.text(line), this.settings), []));
    }
    return line;
  }

  protected onLinks(record: number, links: Links): void {
    // V8 does not inline `push` here.
    this.#batch[this.#batch.length] = { record, links };
  }
}

/**
 * Parses one field value on each line of a stream, and yields the lines in batches.
 * Blank, `-` and `#` lines hold no value. A line over `maxLength`, here 16 MiB by default, is not
 * held in memory: it comes without links and with the problem `too-long`.
 */
export async function* parseLines(
  source: ByteSource,
  options?: ParseOptions,
): AsyncGenerator<LineRecord[], void, undefined> {
  const settings = settle(options ?? {}, MAX_LINE_LENGTH);
  const splitter = new LineSplitter(settings.maxLength);
  const walker = new BatchWalker(settings);
  for await (const chunk of readChunks(source)) {
    for (let at = 0; at < chunk.length; at += BATCH_BYTES) {
      yield* walker.read(splitter.push(chunk.subarray(at, at + BATCH_BYTES)));
    }
  }
  yield* walker.read(splitter.end());
}
