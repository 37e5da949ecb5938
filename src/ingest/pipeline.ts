// Takes one file from its raw bytes to a extraction.

import type { ByteSource } from "../bulk/chunks.ts";
import { LF } from "../bulk/line-splitter.ts";
import type { Extraction } from "./extraction.ts";
import { type Gap, type Input, InputError, openInput } from "./input.ts";
import type { Job } from "./job.ts";
import { detect, HEAD_SIZE, openReader } from "./readers/index.ts";

type Step = IteratorResult<Uint8Array | Gap>;

/** After this long without more input, a pipe such as `tail -f` is judged by what it has sent. */
const PATIENCE_MS = 300;

/** For a plain file, whose next chunk never keeps us waiting. */
const CHUNKS_PER_FLUSH = 16;

async function settlesSoon(pending: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => {
    timer = setTimeout(resolve, PATIENCE_MS, false);
  });
  return Promise.race([pending.then(() => true), late]).finally(() => clearTimeout(timer));
}

interface Head {
  bytes: Uint8Array;
  /** Damage that came before the head was full, each with its place in `bytes`. */
  gaps: [at: number, damage: Gap][];
  /** The step after the head, if it has been asked for. */
  next: Promise<Step> | undefined;
}

async function readHead(chunks: AsyncIterator<Uint8Array | Gap>, job: Job): Promise<Head> {
  const parts: Uint8Array[] = [];
  const gaps: Head["gaps"] = [];
  let length = 0;
  let next: Promise<Step> | undefined;
  while (length < HEAD_SIZE && gaps.length < 100) {
    next = chunks.next();
    if (parts.at(-1)?.at(-1) === LF && !(await settlesSoon(next))) {
      const bytes = Buffer.concat(parts);
      if (bytes.some((byte) => byte > 0x2d) && detect(bytes, job).isSure) break;
    }
    const { done, value } = await next;
    if (done) break;
    next = undefined;
    if ("cause" in value) {
      gaps.push([length, value]);
      continue;
    }
    // A log that was truncated under its writer starts with a hole of zeros.
    const start = length > 0 || value[0] !== 0 ? 0 : value.findIndex((byte: number) => byte !== 0);
    if (start < 0) continue;
    parts.push(Buffer.from(value.subarray(start)));
    length += value.length - start;
  }
  return { bytes: parts.length === 1 ? parts[0] : Buffer.concat(parts), gaps, next };
}

async function* readInput(input: Input, extraction: Extraction): AsyncGenerator<number, void> {
  const chunks = input.chunks[Symbol.asyncIterator]();
  const { bytes, gaps, next } = await readHead(chunks, extraction.job);
  const reader = openReader(detect(bytes, extraction.job), extraction);
  const lose = ({ cause }: Gap): void => {
    const record = reader?.gap() ?? 0;
    extraction.damage(reader?.records ? record : 0, cause);
  };
  let done = 0;
  for (const [at, damage] of gaps) {
    reader?.push(bytes.subarray(done, at));
    lose(damage);
    done = at;
  }
  if (!reader) return;

  reader.push(bytes.subarray(done));
  extraction.flush();
  let count = 0;
  yield input.position;
  for (let step = await (next ?? chunks.next()); !step.done; step = await chunks.next()) {
    if ("cause" in step.value) lose(step.value);
    else reader.push(step.value);
    if (!input.plain || ++count % CHUNKS_PER_FLUSH === 0) extraction.flush();
    yield input.position;
  }
  reader.end();
  extraction.outcome.records = reader.records;
}

/**
 * Gives `extraction` the records of a file, after which its `report` tells how that went.
 * Yields, after each chunk, how many bytes of the raw file have been read.
 */
export async function* readFile(
  source: string | ByteSource,
  name: string,
  extraction: Extraction,
): AsyncGenerator<number, void> {
  extraction.begin(name);
  let input: Input | undefined;
  try {
    input = await openInput(source, extraction.scanner?.input);
    yield* readInput(input, extraction);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    extraction.damage(0, error.message);
  } finally {
    await input?.close();
  }
  extraction.end();
}
