import type { LinkSink } from "../../link/builder.ts";
import { Link, NO_PARAMS, type Param } from "../../link/link.ts";
import { readValue } from "../../link/parse.ts";
import { linkTest } from "../../link/query.ts";
import { Extraction } from "../extraction.ts";
import type { Condition, Job } from "../job.ts";
import type { Row } from "../output/rows.ts";
import type { FieldRecord } from "../reader.ts";
import { FIND_LINES, FIND_VALUES } from "../scanner/memory.ts";

function rowTest([name, pattern]: Condition): (row: Row) => unknown {
  const test = linkTest({ [name]: pattern });
  return (row) => {
    let { params } = row;
    // These speak of the record, and are matched as if they were the link's only parameter.
    if (name === "url" || name === "status") params = row[name] === undefined ? NO_PARAMS : [[name, `${row[name]}`]];
    return test(new Link(row.target, row.href, row.rel, row.anchor, row.context, params, undefined));
  };
}

/** Parses each value, and hands on the wanted links as one reused row. */
export abstract class LinkConsumer extends Extraction implements LinkSink {
  readonly #tests: readonly ((row: Row) => unknown)[];
  readonly #row: Row = {
    file: "",
    record: 0,
    context: null,
    rel: "",
    href: "",
    params: NO_PARAMS,
    target: "",
    anchor: undefined,
    url: undefined,
    status: undefined,
  };

  constructor(job: Job) {
    super(job);
    this.#tests = job.where.map(rowTest);
  }

  protected abstract keep(row: Row): void;

  /** The kernel knows no conditions, and finds no status. */
  protected limitMode(mode: number): number {
    const { where } = this.job;
    if (where.some(([name]) => name === "status" || name === "url")) return FIND_LINES;
    return where.length > 0 ? Math.min(mode, FIND_VALUES) : mode;
  }

  protected take({ number, values, url, status }: FieldRecord): void {
    const row = this.#row;
    row.file = this.file;
    row.record = number;
    row.url = url;
    row.status = status;
    for (const value of values) {
      const problems = readValue(value, this.settings, this);
      if (problems.length > 0) this.noteProblems(number, problems);
    }
  }

  add(
    target: string,
    href: string,
    rel: string,
    anchor: string | undefined,
    context: string | null,
    params: readonly Param[],
  ): void {
    const { rels } = this.job;
    if (rels.length > 0 && !rels.includes(rel.toLowerCase())) return;
    const row = this.#row;
    row.target = target;
    row.href = href;
    row.rel = rel;
    row.anchor = anchor;
    row.context = context;
    row.params = params;
    if (this.#tests.length > 0 && !this.#tests.every((test) => test(row))) return;
    this.outcome.links++;
    this.keep(row);
  }
}
