// What folders and archives share: they skip what is no log, and tell of their files in a few notices.

import { emptyOutcome, type FileOutcome, noticesOf } from "./outcome.ts";
import type { ReaderOptions } from "./reader.ts";

/** What a system adds to an archive unasked. It can bear a log's name. */
const HIDDEN = /(?:^|\/)(?:__MACOSX\/|\.git\/|\.[^/]*$)/;
const NAMED_AS_LOG = /\.(?:log|har|warc|wat|arc|network)(?:[.-]\d+)*(?:\.(?:gz|zst|br|xz|bz2))?$/i;
/** What every WACZ holds beside its web archives. Nobody needs to be told of these. */
const WACZ_PARTS = /^(?:datapackage(?:-digest)?\.json|pages\/[^/]*\.jsonl|indexes\/[^/]*\.(?:cdxj?|idx)(?:\.gz)?)$/;

const NOT_LOGS: readonly RegExp[] = [
  /\.(?:png|jpe?g|gif|webp|avif|svg|ico|bmp|woff2?|[ot]tf|mp[34]|webm|mov|wasm)$/i,
  /\.(?:[cm]?[jt]sx?|map|css|xml|rels|md|pdf|docx|xlsx|pptx|jar|py|sh|conf|ini|toml|ya?ml)$/i,
  /(?:^|\/)(?:README|LICEN[CS]E)[^/]*$/,
  // Indexes of web archives.
  /\.(?:cdxj?|idx)(?:\.gz)?$/i,
  WACZ_PARTS,
  // A Playwright trace's actions, and the bodies that it keeps beside a trace or a HAR.
  /\.(?:trace|stacks)$|^resources\/|^[\da-f]{40}(?:\.\w+)?$/,
];

const normalized = (path: string): string => path.replace(/^\.\//, "");

/** Whether a file's path in its folder or archive shows that it is no log. */
export function isNotLog(path: string, readsHtml = false): boolean {
  const name = normalized(path);
  if (!readsHtml && /\.html?$/i.test(name)) return true;
  return HIDDEN.test(name) || (!NAMED_AS_LOG.test(name) && NOT_LOGS.some((pattern) => pattern.test(name)));
}

const MAX_NAMES = 3;

/** A count of files, with the first few names. */
class Names {
  count = 0;
  readonly #first: string[] = [];

  add(path: string): void {
    if (++this.count <= MAX_NAMES) this.#first.push(path);
  }

  toString(): string {
    return this.#first.join(", ") + (this.count > MAX_NAMES ? ` and ${this.count - MAX_NAMES} more` : "");
  }
}

const notice = (file: string, message: string): FileOutcome => ({
  file,
  outcome: { ...emptyOutcome(), notices: [{ record: 0, message }] },
});

/** The notices of one folder or archive. */
export class Collection {
  readonly name: string;
  readonly #noun: string;
  readonly #options: Partial<ReaderOptions>;
  readonly #skipped = new Names();
  readonly #withoutField = new Names();
  /** The first file without a Link field, and its own notice. */
  #first: [file: string, message: string] | undefined;

  constructor(name: string, noun: "file" | "member", options: Partial<ReaderOptions>) {
    this.name = name;
    this.#noun = noun;
    this.#options = options;
  }

  skip(path: string): void {
    if (!WACZ_PARTS.test(normalized(path))) this.#skipped.add(path);
  }

  /** Takes from the outcome its notice that the file has no Link field. */
  add(path: string, { file, outcome }: FileOutcome): void {
    const { whenEmpty } = outcome;
    if (whenEmpty === undefined || noticesOf(outcome, this.#options).at(-1)?.message !== whenEmpty) return;
    outcome.whenEmpty = undefined;
    this.#withoutField.add(path);
    this.#first ??= [file, whenEmpty];
  }

  /** Outcomes that hold nothing but a notice. */
  *end(): Generator<FileOutcome> {
    const [noun, skipped, withoutField] = [this.#noun, this.#skipped, this.#withoutField];
    if (skipped.count > 0) {
      const what = skipped.count === 1 ? `${noun} that is not a log` : `${noun}s that are not logs`;
      yield notice(this.name, `skipped ${skipped.count} ${what}: ${skipped}`);
    }
    if (!this.#first) return;
    if (withoutField.count === 1) return yield notice(...this.#first);
    const advice = this.#first[1].replace(/^[^;]*/, "").replace("if it has one", "if they have one");
    yield notice(this.name, `no Link field found in ${withoutField.count} ${noun}s: ${withoutField}${advice}`);
  }
}

/** Takes the outcomes of files in order, and gives those that are to be told, with each folder's notices. */
export class Folders {
  readonly #options: Partial<ReaderOptions>;
  #open: Collection | undefined;

  constructor(options: Partial<ReaderOptions>) {
    this.#options = options;
  }

  add(ended: FileOutcome): FileOutcome[] {
    const { within, isSkipped } = ended;
    // The members of an archive in the folder come between its files.
    if (!within) return [ended];
    const told = within.folder === this.#open?.name ? [] : this.end();
    this.#open ??= new Collection(within.folder, "file", this.#options);
    if (isSkipped) this.#open.skip(within.path);
    else this.#open.add(within.path, ended);
    return isSkipped ? told : [...told, ended];
  }

  end(): FileOutcome[] {
    const told = [...(this.#open?.end() ?? [])];
    this.#open = undefined;
    return told;
  }
}
