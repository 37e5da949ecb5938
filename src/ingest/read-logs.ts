import { fileURLToPath } from "node:url";
import type { ByteSource } from "../bulk/chunks.ts";
import { init } from "../engine/init.ts";
import { engine, NOT_CHOSEN } from "../engine/state.ts";
import { listFiles } from "../node/files.ts";
import type { Extraction } from "./extraction.ts";
import { type Job, type JobOptions, toJob } from "./job.ts";
import { MAX_PLACES, noticesOf, placeName } from "./outcome.ts";
import type { Stats } from "./output/stats.ts";
import { readFile } from "./pipeline.ts";
import { Counter } from "./sinks/counts.ts";
import { Collector, type LogRecord } from "./sinks/links.ts";

/** The path of a file or folder, a list of those, or a stream of bytes. `-` is standard input. */
export type LogSource = string | URL | readonly (string | URL)[] | ByteSource;

/** Input that could not be read. */
export interface Damage {
  readonly file: string;
  /** 0 for the file as a whole. */
  readonly record: number;
  readonly message: string;
}

export interface LogOptions extends JobOptions {
  /** Hears of each part that cannot be read. Without it, a `LinkReadError` follows all that could be. */
  onDamage?: ((damage: Damage) => void) | undefined;
  /** Hears of a file whose format is unsure, or in which no Link field was found. */
  onNotice?: ((notice: { readonly file: string; readonly message: string }) => void) | undefined;
}

/** Some of the input could not be read. All the rest has been. */
export class LinkReadError extends Error {
  override name = "LinkReadError";
  /** The first few places. */
  readonly damage: readonly Damage[];
  /** How many there were in all. */
  readonly unread: number;

  constructor(damage: readonly Damage[], unread: number) {
    const [{ file, record, message }] = damage;
    super(`${placeName(file, record)}: ${message}${unread > 1 ? ` (and ${unread - 1} more)` : ""}`);
    this.damage = damage;
    this.unread = unread;
  }
}

const isPath = (source: unknown): source is string | URL => typeof source === "string" || source instanceof URL;

function listSources(source: LogSource): [source: string | ByteSource, name: string][] {
  const paths: readonly unknown[] = Array.isArray(source) ? source : [source];
  if (paths.every(isPath)) {
    const files = listFiles(paths.map((path) => (typeof path === "string" ? path : fileURLToPath(path))));
    return files.map(({ path }) => [path, path]);
  }
  return [[source as ByteSource, "-"]];
}

/** Yields the extraction after each chunk, and after each file. */
async function* consume<Kind extends Extraction>(
  source: LogSource,
  options: LogOptions,
  Kind: new (job: Job) => Kind,
): AsyncGenerator<Kind, Kind> {
  const job = toJob(options);
  if (engine().reason === NOT_CHOSEN) await init();
  const extraction = new Kind(job);
  const first: Damage[] = [];
  let unread = 0;
  extraction.onDamage = (record, message) => {
    const damage = { file: extraction.file, record, message };
    if (options.onDamage) options.onDamage(damage);
    else if (++unread <= MAX_PLACES) first.push(damage);
  };
  try {
    for (const [input, file] of listSources(source)) {
      for await (const _ of readFile(input, file, extraction)) yield extraction;
      yield extraction;
      for (const message of noticesOf(extraction.outcome)) options.onNotice?.({ file, message });
    }
  } finally {
    extraction.close();
  }
  if (unread > 0) throw new LinkReadError(first, unread);
  return extraction;
}

/**
 * Yields, in batches, each record that has links or problems. Format and compression are told from
 * the content. Loads the Wasm engine, unless `init` has made a choice.
 */
export async function* readLogs(
  source: LogSource,
  options: LogOptions = {},
): AsyncGenerator<LogRecord[], void, undefined> {
  for await (const collector of consume(source, options, Collector)) {
    const batch = collector.takeBatch();
    if (batch.length > 0) yield batch;
  }
}

/** Counts links by relation type, target host, parameter and problem, as `linkwire stats --json` does. */
export async function summarize(source: LogSource, options: LogOptions = {}): Promise<Stats> {
  const steps = consume(source, options, Counter);
  let step = await steps.next();
  while (!step.done) step = await steps.next();
  return step.value.stats();
}
