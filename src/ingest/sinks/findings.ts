import { settle } from "../../link/settings.ts";
import type { Finding } from "../../link/validate/finding.ts";
import { RULES } from "../../link/validate/rules.ts";
import { Linter, newField } from "../../link/validate/validate.ts";
import { type Field, fieldNamed, type Row } from "../fields.ts";
import { partsOf, tokenizePart } from "../long-values.ts";
import { type FindingFormatOptions, findingFormat } from "../output/findings.ts";
import { TextWriter } from "../output/text-writer.ts";
import { atOffset, type Sink, type Visit } from "../sink.ts";
import type { SinkKind } from "./plan.ts";

export interface FindingListener<Snapshot> {
  /** The fields of the response that it reads. */
  readonly fields?: readonly Field[];
  /** `finding.offset` counts from the start of the record, and `at` from that of `value`. */
  add(row: Row, finding: Finding, value: string, at: number): void;
  flush?(): void;
  snapshot(): Snapshot;
}

/** Which findings are wanted. */
export interface Choice {
  readonly rules?: typeof RULES;
  /** Codes to leave out. */
  readonly ignore?: readonly string[] | undefined;
}

/** Validates each value. With a filter, only the records that have a matching link are checked. */
export class FindingSink<Snapshot> implements Sink<Snapshot> {
  readonly fields: readonly Field[];
  readonly linter: Linter;
  readonly #listener: FindingListener<Snapshot>;
  readonly #ignore: readonly string[];

  constructor(
    listener: FindingListener<Snapshot>,
    defaultRel: string | undefined,
    { rules = RULES, ignore = [] }: Choice = {},
  ) {
    this.#ignore = ignore;
    this.fields = listener.fields ?? [];
    this.linter = new Linter(settle({ defaultRel }), rules);
    this.#listener = listener;
  }

  record({ row, offset, isMatch, isClean }: Visit): void {
    const { values, kind, base } = row.exchange;
    if (!isMatch || isClean || values.length === 0) return;
    // A document is a body, which no proxy limits as it does a header.
    const field = newField(values, base);
    if (kind === "document") field.bytes = Number.POSITIVE_INFINITY;
    for (const [index, value] of values.entries()) {
      const lead = values.length > 1 ? `field line ${index + 1}: ` : "";
      for (const [part, start] of partsOf(value)) {
        // Duplicates are looked for within a part, so that memory stays bounded.
        if (start > 0) field.links.clear();
        for (const finding of this.linter.check(part, field, tokenizePart)) {
          if (this.#ignore.includes(finding.code)) continue;
          const message = lead + atOffset(finding, offset + start);
          const at = start + finding.offset;
          this.#listener.add(row, { ...finding, offset: offset + at, message }, value, at);
        }
      }
    }
  }

  flush(): void {
    this.#listener.flush?.();
  }

  snapshot(): Snapshot {
    return this.#listener.snapshot();
  }
}

export type Severities = Record<Finding["severity"], number>;

/** Writes each finding, and counts them. */
export const findings: SinkKind<FindingFormatOptions & Pick<Choice, "ignore">, Severities> = {
  writes: true,
  open(options, { job, write }) {
    const format = findingFormat(options);
    const writer = new TextWriter(write);
    let counts = { error: 0, warning: 0 };
    const listener: FindingListener<Severities> = {
      fields: options.fields.map(fieldNamed),
      add(row, finding, value, at) {
        counts[finding.severity]++;
        writer.addText(format(row, finding, value, at));
      },
      flush: () => writer.flush(),
      snapshot() {
        const taken = counts;
        counts = { error: 0, warning: 0 };
        return taken;
      },
    };
    return new FindingSink(listener, job.defaultRel, options);
  },
  merge: (all) => all.reduce((a, b) => ({ error: a.error + b.error, warning: a.warning + b.warning })),
};
