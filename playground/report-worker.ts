// Reads files off the main thread, so that the page stays responsive, and makes their report.

import { init } from "../src/engine/init.ts";
import { Extraction } from "../src/ingest/extraction.ts";
import { toJob } from "../src/ingest/job.ts";
import { readSources } from "../src/ingest/pipeline.ts";
import { ReportSink, report as reportKind } from "../src/ingest/sinks/report.ts";
import { listStreams } from "../src/ingest/source.ts";
import { Notes, renderReport } from "../src/report/index.ts";

export type Message =
  | { kind: "progress"; bytes: number }
  | { kind: "report"; html: string; links: number; unread: number }
  | { kind: "failure"; cause: string };

const PROGRESS_MS = 100;

const send = (message: Message): void => postMessage(message);

async function report(files: File[]): Promise<void> {
  await init();
  const job = toJob({});
  const sink = new ReportSink(job.defaultRel);
  const extraction = new Extraction(job, sink);
  const notes = new Notes(job);
  let due = 0;
  for await (const { bytes, ended } of readSources(listStreams(files), extraction)) {
    if (ended) notes.add(ended.file, ended.outcome);
    if (performance.now() < due) continue;
    due = performance.now() + PROGRESS_MS;
    send({ kind: "progress", bytes });
  }
  extraction.close();
  const counts = reportKind.merge([sink.snapshot()]);
  const html = renderReport({ ...counts, files: files.map(({ name }) => name), notes });
  send({ kind: "report", html, links: counts.stats.links, unread: counts.stats.unread });
}

addEventListener("message", (event: MessageEvent<File[]>) =>
  report(event.data).catch((error: unknown) => send({ kind: "failure", cause: (error as Error).message })),
);
