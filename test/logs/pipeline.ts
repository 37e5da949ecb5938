// The command's pipeline, in this process, so that tests can choose the engine and cut the chunks.

import { conclude } from "../../src/audit/conclude.ts";
import { toFinding } from "../../src/audit/findings.ts";
import { Extraction } from "../../src/ingest/extraction.ts";
import { DEFAULT_FIELDS } from "../../src/ingest/fields.ts";
import { toJob } from "../../src/ingest/job.ts";
import { noticesOf } from "../../src/ingest/outcome.ts";
import { readSources } from "../../src/ingest/pipeline.ts";
import { AuditSink } from "../../src/ingest/sinks/audit.ts";
import { CountSink } from "../../src/ingest/sinks/counts.ts";
import { FindingSink } from "../../src/ingest/sinks/findings.ts";
import { MissingSink, RowSink } from "../../src/ingest/sinks/rows.ts";
import { streamSource } from "../../src/ingest/source.ts";

export const onWasm = process.env.TEST_ENGINE === "wasm";

function* cut(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** `counters` says who did the work, and is absent on the TypeScript engine. */
export async function run(input, sink, { chunkSize = 1 << 18, name = "f", ...options } = {}) {
  const extraction = new Extraction(toJob(options), sink);
  for await (const _ of readSources([streamSource(cut(Buffer.from(input), chunkSize), name)], extraction));
  extraction.close();
  const report = extraction.outcome;
  const notices = noticesOf(report, options).map(({ message }) => message);
  return { report, notices, counters: extraction.shortcut?.counters, result: sink.snapshot() };
}

async function writeRows(Sink, input, { output = "ndjson", fields, ...options }) {
  const parts = [];
  const result = await run(input, new Sink({ output, fields }, (bytes) => parts.push(Buffer.from(bytes))), options);
  const bytes = Buffer.concat(parts);
  return {
    ...result,
    bytes,
    get rows() {
      return `${bytes}`
        .split("\n")
        .slice(0, -1)
        .map((line) => JSON.parse(line));
    },
  };
}

export const extract = (input, { fields = DEFAULT_FIELDS, ...options } = {}) =>
  writeRows(RowSink, input, { fields, ...options });

export const missing = (input, { fields = ["record", "url", "status"], ...options } = {}) =>
  writeRows(MissingSink, input, { fields, ...options });

export async function count(input, { by, ...options } = {}) {
  const { result, ...rest } = await run(input, new CountSink(by), options);
  return { ...rest, stats: result };
}

export async function lint(input, { rules, ...options } = {}) {
  const findings = [];
  const sink = new FindingSink(
    { add: ({ exchange: { record } }, finding) => findings.push({ record, ...finding }), snapshot() {} },
    options.defaultRel,
    { rules },
  );
  return { ...(await run(input, sink, options)), findings };
}

/** `noted` is all that the audit holds at the end, of which the findings show only a part. */
export async function audit(input, { rules, limits, ignore, ...options } = {}) {
  const sink = new AuditSink({ rules, limits, ignore, defaultRel: options.defaultRel });
  const { result, ...rest } = await run(input, sink, options);
  const { slots, lost: _, dropped } = result.join.answers;
  const noted = structuredClone({ ...result, join: { ...result.join, answers: { slots: slots.join(), dropped } } });
  return { ...rest, noted, findings: conclude([result]).groups.map(toFinding) };
}

export const brief = ({ rows }) => rows.map(({ record, rel, href }) => `${record} ${rel} ${href}`);
