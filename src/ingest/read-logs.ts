import { init } from "../engine/init.ts";
import { selected } from "../engine/state.ts";
import { Extraction } from "./extraction.ts";
import { droppedAll, type Job, type JobOptions, nearMisses, toJob } from "./job.ts";
import { MAX_PLACES, noticesOf, placeName } from "./outcome.ts";
import type { Stats } from "./output/stats.ts";
import { readSources } from "./pipeline.ts";
import type { Sink } from "./sink.ts";
import { CountSink } from "./sinks/counts.ts";
import { LinkObjectSink, type LogRecord } from "./sinks/links.ts";
import type { Source } from "./source.ts";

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
  /** Hears of advice, as for a file whose format is unsure, or filters that drop every link. */
  onNotice?:
    | ((notice: { readonly file: string; readonly record: number; readonly message: string }) => void)
    | undefined;
}

export interface RecordOptions extends LogOptions {
  /** Fields of the response to give with each record, such as `request.user-agent`. */
  fields?: string | readonly string[] | undefined;
}

export interface SummaryOptions extends LogOptions {
  /** Also counts the links of each group of these fields. */
  by?: string | readonly string[] | undefined;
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

/** Yields after each chunk, and after each file. */
async function* extract<Result>(
  sources: Iterable<Source>,
  job: Job,
  sink: Sink<Result>,
  options: LogOptions,
): AsyncGenerator<void, Result> {
  if (!selected.choice) await init();
  const extraction = new Extraction(job, sink);
  const first: Damage[] = [];
  let [unread, links, values, droppedBy, metBy] = [0, 0, 0, 0, 0];
  extraction.onDamage = (record, message) => {
    const damage = { file: extraction.file, record, message };
    if (options.onDamage) options.onDamage(damage);
    else if (++unread <= MAX_PLACES) first.push(damage);
  };
  try {
    for await (const { ended } of readSources(sources, extraction)) {
      yield;
      if (!ended) continue;
      links += ended.outcome.links;
      values += ended.outcome.values;
      metBy |= ended.outcome.metBy;
      droppedBy |= ended.outcome.droppedBy;
      for (const notice of noticesOf(ended.outcome, job)) options.onNotice?.({ file: ended.file, ...notice });
    }
  } finally {
    extraction.close();
  }
  const advice = values > 0 ? nearMisses(job, metBy) : [];
  if (links === 0 && droppedBy !== 0) advice.unshift(droppedAll(job, droppedBy));
  for (const message of advice) options.onNotice?.({ file: extraction.file, record: 0, message });
  if (unread > 0) throw new LinkReadError(first, unread);
  return sink.snapshot();
}

/** Each name may be several, with commas between them. */
const listOf = (names: string | readonly string[]): string[] => [
  ...new Set([names].flat().flatMap((each) => each.split(/ *, */))),
];

export async function* readRecords(
  sources: Iterable<Source>,
  options: RecordOptions,
): AsyncGenerator<LogRecord[], void, undefined> {
  const sink = new LinkObjectSink(options.fields === undefined ? undefined : listOf(options.fields));
  for await (const _ of extract(sources, toJob(options), sink, options)) {
    const batch = sink.snapshot();
    if (batch.length > 0) yield batch;
  }
}

export async function countLinks(sources: Iterable<Source>, options: SummaryOptions): Promise<Stats> {
  const steps = extract(sources, toJob(options), new CountSink(listOf(options.by ?? [])), options);
  let step = await steps.next();
  while (!step.done) step = await steps.next();
  return step.value;
}
