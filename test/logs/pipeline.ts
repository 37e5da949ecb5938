// The command's pipeline, in this process, so that tests can choose the engine and cut the chunks.

import { toJob } from "../../src/ingest/job.ts";
import { noticesOf } from "../../src/ingest/outcome.ts";
import { DEFAULT_FIELDS } from "../../src/ingest/output/rows.ts";
import { readSources } from "../../src/ingest/pipeline.ts";
import { Counter } from "../../src/ingest/sinks/counts.ts";
import { RowWriter } from "../../src/ingest/sinks/rows.ts";
import { streamSource } from "../../src/ingest/source.ts";

function* cut(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

async function run(input, extraction, chunkSize = 1 << 18) {
  for await (const _ of readSources([streamSource(cut(Buffer.from(input), chunkSize), "f")], extraction));
  const served = extraction.scanner?.values ?? 0;
  extraction.close();
  return { report: extraction.outcome, notices: noticesOf(extraction.outcome), served };
}

/** `served` counts the values whose rows the kernel wrote. */
export async function extract(
  input,
  { chunkSize, where, output = "ndjson", fields = DEFAULT_FIELDS, ...options } = {},
) {
  const parts = [];
  const writer = new RowWriter(toJob(options, where), { output, fields }, (bytes) => parts.push(Buffer.from(bytes)));
  const result = await run(input, writer, chunkSize);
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

export async function count(input, { chunkSize, where, ...options } = {}) {
  const counter = new Counter(toJob(options, where));
  return { ...(await run(input, counter, chunkSize)), stats: counter.stats() };
}

export const brief = ({ rows }) => rows.map(({ record, rel, href }) => `${record} ${rel} ${href}`);
