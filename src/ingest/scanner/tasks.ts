// What the kernel can do for each kind of sink. Any other sink gets every record from TypeScript.

import { utf8 } from "../bytes.ts";
import type { RowFormat } from "../output/rows.ts";
import type { Sink } from "../sink.ts";
import { LinkCounter, type Spelling } from "../sinks/counts.ts";
import { MissingSink, RowWriter } from "../sinks/rows.ts";

import * as memory from "./memory.ts";

export interface Task {
  /** One of the tasks of memory.ts. */
  readonly kind: number;
  /** The kernel fills in a template of each: a row, or the key of a group. */
  readonly formats: readonly RowFormat[];
  /** Takes the kernel's output, which is valid only during the call. */
  drain(output: Uint8Array): void;
}

export const HAND_OVER_TASK: Task = { kind: memory.HAND_OVER, formats: [], drain() {} };

const SPELLINGS: Readonly<Record<number, Spelling>> = {
  [memory.REL_KIND]: "rel",
  [memory.AUTHORITY_KIND]: "authority",
  [memory.PARAM_KIND]: "param",
};

function addCounts(counter: LinkCounter, output: Uint8Array): void {
  const words = new Uint32Array(output.buffer, output.byteOffset, output.length / 4);
  for (let entry = 0; entry < words.length; ) {
    const start = (entry + memory.ENTRY_WORDS) * 4;
    const end = start + words[entry + memory.ENTRY_LENGTH];
    const [kind, links] = [words[entry + memory.ENTRY_KIND], words[entry + memory.ENTRY_COUNT]];
    if (kind < memory.GROUP_KIND) counter.count(SPELLINGS[kind], utf8(output, start, end), links);
    else counter.groupings[kind - memory.GROUP_KIND].add(output.subarray(start, end), links);
    entry = (end + 3) >> 2;
  }
}

export function taskFor(sink: Sink): Task {
  if (sink instanceof RowWriter) {
    const kind = sink instanceof MissingSink ? memory.WRITE_MISSING : memory.WRITE_LINKS;
    return { kind, formats: [sink.format], drain: (rows) => sink.append(rows) };
  }
  // The kernel shows a record only where the linter may find something in it.
  if (sink.takesEveryResponse || (sink.record && !sink.linter)) return HAND_OVER_TASK;
  if (sink instanceof LinkCounter) {
    const formats = sink.groupings.map(({ key }) => key);
    return { kind: memory.COUNT_LINKS, formats, drain: (entries) => addCounts(sink, entries) };
  }
  return sink.linter && !sink.link ? { ...HAND_OVER_TASK, kind: memory.CHOOSE_RECORDS } : HAND_OVER_TASK;
}
