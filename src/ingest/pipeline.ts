// The one loop: look at a file's head, take the best bid, and go into the members of an archive.

import { type Archive, MAX_DEPTH, MAX_MEMBERS, type Member } from "./archives/index.ts";
import { concat, LF, latin1 } from "./bytes.ts";
import { type Chunks, type Gap, InputError, Lookahead } from "./chunks.ts";
import { Collection, Folders, isNotLog } from "./collection.ts";
import type { Extraction } from "./extraction.ts";
import { type Input, isPlainText, openInput } from "./input.ts";
import type { Job } from "./job.ts";
import { emptyOutcome, type FileOutcome, type Outcome } from "./outcome.ts";
import type { Reader } from "./reader.ts";
import { type Detection, detect, HEAD_SIZE, openReader } from "./readers/index.ts";
import { notLog } from "./readers/not-logs.ts";
import { Interrupted, type Source } from "./source.ts";

export type { FileOutcome };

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
  /** Whether nothing follows these bytes. */
  isWhole: boolean;
  /** The whole stream, from its start. */
  chunks: Chunks | Uint8Array[];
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
  let isWhole = false;
  let next: ReturnType<Chunks["next"]> | undefined;
  while (length < HEAD_SIZE && gaps.length < MAX_GAPS_IN_HEAD) {
    next = chunks.next();
    if (isLive && parts.at(-1)?.at(-1) === LF && !(await settlesSoon(next))) {
      const bytes = concat(parts);
      if (bytes.some((byte) => byte > 0x2d) && detect(bytes, job).isSure) break;
    }
    const { done, value } = await next;
    next = undefined;
    isWhole = done === true && gaps.length === 0;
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
  return { bytes: parts.length === 1 ? parts[0] : concat(parts), gaps, isWhole, chunks: replay(seen, next, chunks) };
}

/** A folder may hold thousands of small files, and a stream's layers would take longer than their lines. */
function readSmall(source: Source, buffer: Uint8Array | undefined): Head | undefined {
  const bytes = source.readSmall?.(HEAD_SIZE, buffer);
  return bytes?.[0] && isPlainText(bytes, source.name)
    ? { bytes, gaps: [], isWhole: true, chunks: [bytes] }
    : undefined;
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

/** Whether a folder or an archive skips a file with this head. Text of no known format may be anybody's notes. */
function isNoLog({ format, isSure, head }: Detection): boolean {
  if (!format || format === notLog) return true;
  return !isSure && head.length > 0 && head.length < HEAD_SIZE && !/<|rel=/i.test(latin1(head));
}

/** The reading of one source, with all that is packed inside it. */
class Walk {
  readonly #extraction: Extraction;
  #members = 0;

  constructor(extraction: Extraction) {
    this.#extraction = extraction;
  }

  /**
   * Yields the outcomes of the members, and returns the source's own. `path` is its place in a folder or an archive,
   * where a file that is no log is skipped, and has no outcome.
   */
  async *read(source: Source, path: string | undefined, depth: number): Steps<Outcome | undefined> {
    if (path !== undefined && isNotLog(path, this.#extraction.job.html)) return undefined;
    const extraction = this.#extraction;
    let input: Input | undefined;
    extraction.begin(source.name);
    try {
      await source.pause?.();
      let head = readSmall(source, extraction.shortcut?.input);
      if (!head) {
        input = await openInput(source, extraction.job, extraction.shortcut?.input);
        if (input.archive) yield* this.#readArchive(source, input.archive, input.chunks, depth + 1);
        else head = await readHead(input.chunks, source.isLive, extraction.job);
      }
      if (head) {
        const { bytes, gaps, isWhole, chunks } = head;
        const detection = detect(bytes, extraction.job);
        if (path !== undefined && gaps.length === 0 && isNoLog(detection)) return undefined;
        // Rotation leaves empty files in a folder.
        if (path === undefined && bytes.length + gaps.length === 0) extraction.notice("the input is empty");
        if (detection.format?.hasBodies && extraction.needs.pages) await extraction.loadPageReader();
        const reader = openReader(detection, extraction, 0, isWhole);
        if (reader) yield* feed(reader, chunks, extraction, source);
        else for (const { cause } of gaps) extraction.damage(0, cause);
      }
    } catch (error) {
      if (error instanceof InputError) extraction.damage(0, error.message);
      else if (!(error instanceof Interrupted)) throw error;
    } finally {
      await input?.close();
    }
    for (const notice of source.notices ?? []) extraction.notice(notice);
    if (source.failure !== undefined) extraction.damage(0, source.failure);
    extraction.end();
    return extraction.outcome;
  }

  /** The archive's own outcome comes after those of its members. */
  async *#readArchive({ name, isLive, pause }: Source, archive: Archive, chunks: Chunks, depth: number): Steps {
    if (depth > MAX_DEPTH)
      throw new InputError(`archives are nested more than ${MAX_DEPTH} deep; unpack the outer one first`);
    const damage: string[] = [];
    const members = new Collection(name, "member", this.#extraction.job);
    try {
      for await (const member of new Lookahead(chunks).decode<Member>(await archive.load())) {
        if (++this.#members > MAX_MEMBERS) {
          damage.push(`it holds more than ${MAX_MEMBERS} members, and the rest were not read; unpack it first`);
          break;
        }
        if ("cause" in member) damage.push(member.cause);
        else if (member.read) {
          const source = { name: `${name}!${member.path}`, isLive, pause, position: 0, read: member.read };
          const outcome = yield* this.read(source, member.path, depth);
          if (outcome) {
            const ended = { file: source.name, outcome };
            members.add(member.path, ended);
            yield ended;
          } else members.skip(member.path);
        }
        yield;
      }
    } finally {
      this.#extraction.begin(name);
    }
    yield* members.end();
    for (const cause of damage) this.#extraction.damage(0, cause);
  }
}

/** Gives `extraction` the records of one source. Pass the outcomes through `Folders` before they are told. */
export async function* readSource(source: Source, extraction: Extraction): Steps {
  const { name: file, within } = source;
  const outcome = yield* new Walk(extraction).read(source, within?.path, 0);
  yield { file, within, outcome: outcome ?? emptyOutcome(), isSkipped: !outcome };
}

/** Gives `extraction` the records of each source in turn. Yields after each chunk, and after each file or member. */
export async function* readSources(sources: Iterable<Source>, extraction: Extraction): AsyncGenerator<Progress, void> {
  const folders = new Folders(extraction.job);
  let before = 0;
  for (const source of sources) {
    for await (const step of readSource(source, extraction)) {
      const bytes = before + source.position;
      if (step) for (const ended of folders.add(step)) yield { bytes, ended };
      else yield { bytes, ended: undefined };
    }
    before += source.position;
  }
  for (const ended of folders.end()) yield { bytes: before, ended };
}
