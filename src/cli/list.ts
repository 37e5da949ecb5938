// The lines of `--files-from`.

import { InputError } from "../ingest/chunks.ts";
import { readText } from "../ingest/input.ts";
import type { Source } from "../ingest/source.ts";

/** A crawl's list of 100,000 files has about 11 MB. */
const MAX_LIST_SIZE = 32 << 20;
const MAX_LINES = 1_000_000;

const tooLong = (): InputError =>
  new InputError(`the list has over ${MAX_LIST_SIZE >> 20} MiB or ${MAX_LINES} lines; split it`);

/** Those that are not blank. A list that cannot all be read gives none, but an `InputError`. */
export async function readList(source: Source): Promise<string[]> {
  const decoder = new TextDecoder();
  let text = "";
  for await (const chunk of readText(source)) {
    if ("cause" in chunk) throw new InputError(chunk.cause);
    if (chunk.includes(0)) throw new InputError("this is not a list of paths or URLs, one on each line");
    text += decoder.decode(chunk, { stream: true });
    if (text.length > MAX_LIST_SIZE) throw tooLong();
  }
  const lines: string[] = [];
  for (const [line] of (text + decoder.decode()).matchAll(/[^\r\n]+/g)) {
    if (line.trim() && lines.push(line) > MAX_LINES) throw tooLong();
  }
  return lines;
}
