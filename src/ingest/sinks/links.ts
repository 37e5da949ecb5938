import { Links } from "../../link/links.ts";
import { LinkCollector, readValue } from "../../link/parse.ts";
import { Extraction } from "../extraction.ts";
import type { FieldRecord } from "../reader.ts";

/** A line, entry or response that has a Link field. */
export interface LogRecord {
  /** The path as given, or `-`. */
  readonly file: string;
  /** 1-based. A linkset is record 1, and a large one comes in several parts. */
  readonly record: number;
  readonly links: Links;
  /** The request's URL or path, where the input gives it. */
  readonly url: string | undefined;
  readonly status: number | undefined;
}

/** A reader may have cut the text from a larger string, which a kept link would then keep alive. */
function detach<Text extends string | null | undefined>(text: Text): Text {
  return text && (` ${text}`.slice(1) as Text);
}

/** Makes `Link` objects. */
export class Collector extends Extraction {
  #batch: LogRecord[] = [];

  protected take({ number, values, url, status }: FieldRecord): void {
    const { settings } = this;
    const { rels } = this.job;
    settings.base = detach(settings.base);
    settings.context = detach(settings.context);
    const collector = new LinkCollector();
    const problems = values.flatMap((value) => readValue(detach(value), settings, collector));
    const all = rels.length > 0 ? collector.all.filter((link) => rels.includes(link.rel.toLowerCase())) : collector.all;
    if (all.length === 0 && problems.length === 0) return;
    this.#batch.push({ file: this.file, record: number, links: new Links(all, problems), url: detach(url), status });
  }

  /** The records since the last call. */
  takeBatch(): LogRecord[] {
    return this.#batch.splice(0);
  }
}
