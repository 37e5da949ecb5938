// Reads files off the main thread, so that the page stays responsive, and makes their report.

import { init } from "../src/engine/init.ts";
import { type Chunks, InputError } from "../src/ingest/chunks.ts";
import { Extraction } from "../src/ingest/extraction.ts";
import { toJob } from "../src/ingest/job.ts";
import { readSources } from "../src/ingest/pipeline.ts";
import { ReportSink, report as reportKind } from "../src/ingest/sinks/report.ts";
import { type Source, streamSource } from "../src/ingest/source.ts";
import { Notes, renderReport } from "../src/report/index.ts";
import { explainFlags } from "./advice.ts";
import type { ListedFile } from "./files.ts";

export interface Task {
  /** Of the files and folders that the user gave. */
  names: string[];
  files: ListedFile[];
}

export type Message =
  | { kind: "progress"; bytes: number }
  | { kind: "report"; html: string; links: number; unread: number }
  | { kind: "failure"; cause: string };

const PROGRESS_MS = 100;

const send = (message: Message): void => postMessage(message);

/** Browsers give no better cause than "network error". */
const UNREADABLE =
  "the browser cannot read it; if it is still being written to, drop a copy of it, or use the linkwire command";

/** A file that fails is damage, so that the others still have their report. */
function toSource({ name, file, within }: ListedFile): Source {
  const source = file && streamSource(file, name);
  return {
    name,
    within,
    isLive: false,
    get position() {
      return source?.position ?? 0;
    },
    async *read(): Chunks {
      if (!source) throw new InputError(UNREADABLE);
      try {
        yield* source.read();
      } catch (cause) {
        throw new InputError(UNREADABLE, { cause });
      }
    },
  };
}

async function report({ names, files }: Task): Promise<void> {
  await init();
  const job = toJob({});
  const sink = new ReportSink(job.defaultRel);
  const extraction = new Extraction(job, sink);
  const notes = new Notes(job);
  let due = 0;
  for await (const { bytes, ended } of readSources(files.map(toSource), extraction)) {
    if (ended) notes.add(ended.file, ended.outcome);
    if (performance.now() < due) continue;
    due = performance.now() + PROGRESS_MS;
    send({ kind: "progress", bytes });
  }
  extraction.close();
  const counts = reportKind.merge([sink.snapshot()]);
  const html = renderReport({
    ...counts,
    files: names,
    notes: { shown: notes.shown.map(explainFlags), more: notes.more },
  });
  send({ kind: "report", html, links: counts.stats.links, unread: counts.stats.unread });
}

addEventListener("message", (event: MessageEvent<Task>) =>
  report(event.data).catch((error: unknown) => send({ kind: "failure", cause: (error as Error).message })),
);
