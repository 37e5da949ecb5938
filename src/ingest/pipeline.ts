// The one loop: look at a file's head, take the best bid, and go into the members of an archive.

import { type Archive, isNotLog, MAX_DEPTH, MAX_MEMBERS, type Member } from "./archives/index.ts";
import { concat, LF } from "./bytes.ts";
import { type Chunks, type Gap, InputError, Lookahead } from "./chunks.ts";
import type { Extraction } from "./extraction.ts";
import { type Input, openInput } from "./input.ts";
import type { Job } from "./job.ts";
import type { Outcome } from "./outcome.ts";
import type { Reader } from "./reader.ts";
import { detect, HEAD_SIZE, openReader } from "./readers/index.ts";
import { Interrupted, type Source } from "./source.ts";

/** A file, or a member of an archive, that has been read to its end. */
export interface FileOutcome {
  readonly file: string;
  readonly outcome: Outcome;
}

export interface Progress {
  /** Bytes read of all sources so far, as they are stored. */
  readonly bytes: number;
  readonly ended: FileOutcome | undefined;
}

/** One step for each chunk, and one for each file that ends. */
type Steps<Result = void> = AsyncGenerator<FileOutcome | undefined, Result>;

/** After this long without more input, a pipe such as `tail -f` is judged by what it has sent. */
const PATIENCE_MS = 300;

/** For a source whose next chunk never keeps us waiting. */
const CHUNKS_PER_FLUSH = 16;

const MAX_GAPS_IN_HEAD = 100;
const SKIPPED_NAMES = 3;

async function settlesSoon(pending: Promise<unknown>): Promise<boolean> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<boolean>((resolve) => {
    timer = setTimeout(resolve, PATIENCE_MS, false);
  });
  return Promise.race([pending.then(() => true), late]).finally(() => clearTimeout(timer));
}

interface Head {
  bytes: Uint8Array;
  gaps: Gap[];
  /** The whole stream, from its start. */
  chunks: Chunks;
}

/** Not a closure: V8 gives each generator function new prototypes, which an archive would pay for with each member. */
async function* replay(seen: (Uint8Array | Gap)[], next: ReturnType<Chunks["next"]> | undefined, rest: Chunks): Chunks {
  yield* seen.splice(0);
  const step = await next;
  if (step && !step.done) yield step.value;
  yield* rest;
}

async function readHead(chunks: Chunks, isLive: boolean, job: Job): Promise<Head> {
  const seen: (Uint8Array | Gap)[] = [];
  const parts: Uint8Array[] = [];
  const gaps: Gap[] = [];
  let length = 0;
  let next: ReturnType<Chunks["next"]> | undefined;
  while (length < HEAD_SIZE && gaps.length < MAX_GAPS_IN_HEAD) {
    next = chunks.next();
    if (isLive && parts.at(-1)?.at(-1) === LF && !(await settlesSoon(next))) {
      const bytes = concat(parts);
      if (bytes.some((byte) => byte > 0x2d) && detect(bytes, job).isSure) break;
    }
    const { done, value } = await next;
    next = undefined;
    if (done) break;
    if ("cause" in value) {
      gaps.push(value);
      seen.push(value);
      continue;
    }
    // A log that was truncated under its writer starts with a hole of zeros.
    const start = length > 0 || value[0] !== 0 ? 0 : value.findIndex((byte) => byte !== 0);
    if (start < 0) continue;
    const part = new Uint8Array(value.subarray(start));
    parts.push(part);
    seen.push(part);
    length += part.length;
  }
  return { bytes: parts.length === 1 ? parts[0] : concat(parts), gaps, chunks: replay(seen, next, chunks) };
}

/** Gives a reader its chunks: a whole file's, or those of a range that has `linesBefore` it. */
export async function* feed(
  reader: Reader,
  chunks: Chunks | Iterable<Uint8Array | Gap>,
  extraction: Extraction,
  { isLive = false, pause, linesBefore = 0 }: Partial<Source> & { linesBefore?: number },
): AsyncGenerator<undefined, void> {
  let count = 0;
  try {
    for await (const chunk of chunks) {
      if ("cause" in chunk) {
        const record = reader.gap();
        extraction.damage(reader.records > 0 ? record : 0, chunk.cause);
      } else reader.push(chunk);
      if (isLive || ++count % CHUNKS_PER_FLUSH === 0) extraction.flush();
      yield;
      await pause?.();
    }
    reader.end();
  } finally {
    extraction.outcome.records = reader.records - linesBefore;
  }
}

/** The reading of one source, with all that is packed inside it. */
class Walk {
  readonly #extraction: Extraction;
  #members = 0;

  constructor(extraction: Extraction) {
    this.#extraction = extraction;
  }

  /** Returns false for a member that turns out to be no text, and then leaves no outcome. */
  async *read(source: Source, depth: number): Steps<boolean> {
    const extraction = this.#extraction;
    let input: Input | undefined;
    extraction.begin(source.name);
    try {
      input = await openInput(source, extraction.job, extraction.shortcut?.input);
      if (input.archive) yield* this.#readArchive(source, input.archive, input.chunks, depth + 1);
      else {
        const { bytes, gaps, chunks } = await readHead(input.chunks, source.isLive, extraction.job);
        const detection = detect(bytes, extraction.job);
        if (depth > 0 && !detection.format && gaps.length === 0) return false;
        const reader = openReader(detection, extraction);
        if (reader) yield* feed(reader, chunks, extraction, source);
        else for (const { cause } of gaps) extraction.damage(0, cause);
      }
    } catch (error) {
      if (error instanceof InputError) extraction.damage(0, error.message);
      else if (!(error instanceof Interrupted)) throw error;
    } finally {
      await input?.close();
    }
    extraction.end();
    yield { file: source.name, outcome: extraction.outcome };
    return true;
  }

  /** The archive's own outcome comes after those of its members. */
  async *#readArchive({ name, isLive, pause }: Source, archive: Archive, chunks: Chunks, depth: number): Steps {
    if (depth > MAX_DEPTH)
      throw new InputError(`archives are nested more than ${MAX_DEPTH} deep; unpack the outer one first`);
    const damage: string[] = [];
    const skipped: string[] = [];
    let skippedCount = 0;
    try {
      for await (const member of new Lookahead(chunks).decode<Member>(await archive.load())) {
        if (++this.#members > MAX_MEMBERS) {
          damage.push(`it holds more than ${MAX_MEMBERS} members, and the rest were not read; unpack it first`);
          break;
        }
        if ("cause" in member) damage.push(member.cause);
        else if (member.read) {
          const source = { name: `${name}!${member.path}`, isLive, pause, position: 0, read: member.read };
          const isRead = !isNotLog(member.path) && (yield* this.read(source, depth));
          if (!isRead && ++skippedCount <= SKIPPED_NAMES) skipped.push(member.path);
        }
        yield;
      }
    } finally {
      this.#extraction.begin(name);
    }
    for (const cause of damage) this.#extraction.damage(0, cause);
    if (skippedCount === 0) return;
    const what = skippedCount === 1 ? "member that is not a log" : "members that are not logs";
    const more = skippedCount > SKIPPED_NAMES ? ` and ${skippedCount - SKIPPED_NAMES} more` : "";
    this.#extraction.notice(`skipped ${skippedCount} ${what}: ${skipped.join(", ")}${more}`);
  }
}

/** Gives `extraction` the records of each source in turn. Yields after each chunk, and after each file or member. */
export async function* readSources(sources: Iterable<Source>, extraction: Extraction): AsyncGenerator<Progress, void> {
  let before = 0;
  for (const source of sources) {
    for await (const ended of new Walk(extraction).read(source, 0)) yield { bytes: before + source.position, ended };
    before += source.position;
  }
}
