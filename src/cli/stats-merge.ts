// Adds up saved reports.

import { decodeText } from "../engine/text.ts";
import { InputError } from "../ingest/chunks.ts";
import { readText } from "../ingest/input.ts";
import { GroupingError, readStats, type Stats, StatsBuilder } from "../ingest/output/stats.ts";
import type { ListedFile } from "../node/files.ts";
import { openDocument } from "../node/source.ts";
import { conclude } from "./exit.ts";
import type { Inputs } from "./inputs.ts";
import { warn } from "./io.ts";
import { grouped } from "./terminal.ts";

/** Above what four full tables of the longest names take. */
const MAX_REPORT_SIZE = 128 << 20;

async function readWhole(file: ListedFile): Promise<string> {
  const parts: Buffer[] = [];
  let length = 0;
  for await (const chunk of readText(await openDocument(file))) {
    if ("cause" in chunk) throw new InputError(chunk.cause);
    length += chunk.length;
    if (length > MAX_REPORT_SIZE) throw new TypeError(`it is longer than ${MAX_REPORT_SIZE} bytes`);
    parts.push(Buffer.from(chunk));
  }
  return decodeText(Buffer.concat(parts));
}

/** One report, or several joined as by `cat`: an object at the start of a line begins the next. */
function readReports(text: string): Stats[] {
  return text.split(/(?<=\})\s*\n(?=\{)/).map((report) => {
    try {
      return readStats(JSON.parse(report));
    } catch (error) {
      throw error instanceof SyntaxError ? new TypeError("it is not JSON") : error;
    }
  });
}

/** A file that is not a report is named, counted as unread, and sets the exit code. */
export async function mergeReports(inputs: Inputs): Promise<Stats> {
  const builder = new StatsBuilder();
  builder.totals.unread += inputs.unread;
  conclude(inputs);
  for (const file of inputs.files) {
    const { path } = file;
    try {
      const before = builder.totals.unread;
      for (const report of readReports(await readWhole(file))) builder.add(report);
      const unread = builder.totals.unread - before;
      if (unread > 0)
        warn(`${path}: its counts are incomplete: ${grouped(unread)} of its records or files could not be read`);
    } catch (error) {
      if (error instanceof GroupingError) warn(`${path}: not added: ${error.message}`);
      else if (error instanceof TypeError) warn(`${path}: not a report of "linkwire stats --json": ${error.message}`);
      else if (error instanceof InputError) warn(`${path}: ${error.message}`);
      else throw error;
      builder.totals.unread++;
      conclude({ unread: 1 });
    }
  }
  return builder.build();
}
