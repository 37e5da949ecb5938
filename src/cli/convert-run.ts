// The work of `linkwire convert`.

import type { Problem } from "../engine/problems.ts";
import { coreWriter, HOSTS, parseCore } from "../formats/core.ts";
import { coreJsonWriter, parseCoreJson } from "../formats/core-json.ts";
import { decodeDocument, MAX_DOCUMENT_LENGTH, settleDocument } from "../formats/document.ts";
import { LinkDocumentError } from "../formats/errors.ts";
import { fromJson, halWriter, readLinkArray } from "../formats/hal.ts";
import { elementsAt, memberPath, objectAt, oneOrMoreAt, readJson, stringAt, wrongShape } from "../formats/json.ts";
import { headerWriter, linksetWriter, parseLinkset } from "../formats/linkset.ts";
import { linksetJsonWriter, parseLinksetJson } from "../formats/linkset-json.ts";
import { LinksetCutter } from "../formats/parts.ts";
import { type Loss, rewrite, type Writer } from "../formats/writer.ts";
import { type Chunks, InputError } from "../ingest/chunks.ts";
import { readText } from "../ingest/input.ts";
import { type Source, streamSource } from "../ingest/source.ts";
import type { Link } from "../link/link.ts";
import type { Links } from "../link/links.ts";
import type { ParseOptions } from "../link/settings.ts";
import { isUrl, type ListedFile } from "../node/files.ts";
import { openDocument } from "../node/source.ts";
import type { CONVERT_FORMATS } from "./convert.ts";
import { conclude } from "./exit.ts";
import { type InputFlags, listInputs } from "./inputs.ts";
import { UserError, warn, writeOut } from "./io.ts";
import { startJob } from "./options.ts";

type FormatName = (typeof CONVERT_FORMATS)[number];

export interface ConvertOptions extends InputFlags {
  from: FormatName;
  to: FormatName;
  base?: string;
  defaultRel?: string;
  numbers?: boolean;
  firstOnly?: boolean;
  strict?: boolean;
  engine: "auto" | "wasm" | "js";
  maxLength?: number;
  quiet?: boolean;
}

/** Field lines one by one, so that a fault in one never reaches the next. A folded line is no new one. */
function parseFieldLines(text: string, options: ParseOptions): Links[] {
  return text.split(/(?<![,;]\r?)\r?\n(?=<|link:)/i).map((line) => parseLinkset(line, options));
}

/** Throws for what `fromJson` would pass over as other data: the user has said that these are links. */
function checkLinks(path: string, value: unknown): void {
  if (value === undefined || value === null) return;
  if (typeof value !== "object") throw wrongShape(path, "an array or an object", value);
  const links = Array.isArray(value)
    ? elementsAt(path, value)
    : Object.entries(value)
        .flatMap(([rel, member]) => oneOrMoreAt(memberPath(path, rel), member ?? []))
        .filter(([, link]) => typeof link !== "string");
  for (const [at, link] of links) stringAt(memberPath(at, "href"), objectAt(at, link).href);
}

function parseBody(text: string, options: ParseOptions): Links {
  const settings = settleDocument(options);
  const json = readJson(text, settings);
  if (Array.isArray(json)) return readLinkArray(json, settings);
  const body = objectAt("", json);
  if (body.linkset !== undefined) return parseLinksetJson(body, options);
  for (const name of ["_links", "links"]) checkLinks(name, body[name]);
  return fromJson(body, { ...options, strict: true });
}

const READERS = {
  header: parseFieldLines,
  "linkset-json": parseLinksetJson,
  core: parseCore,
  "core-json": parseCoreJson,
  hal: parseBody,
};

const WRITERS = {
  header: headerWriter,
  linkset: linksetWriter,
  "linkset-json": linksetJsonWriter,
  core: coreWriter,
  "core-json": coreJsonWriter,
  hal: halWriter,
};

const MAX_NOTES = 20;
/** V8 holds no longer string. */
const MAX_STRING_LENGTH = 500 << 20;

class StrictStop extends Error {}

/** Counts notes of one kind, so that a million links do not make a million lines. */
class Notes {
  readonly #kinds = new Map<string, { first: string; count: number }>();
  #others = 0;

  add(kind: string, first: () => string): void {
    const note = this.#kinds.get(kind);
    if (note) note.count++;
    else if (this.#kinds.size < MAX_NOTES) this.#kinds.set(kind, { first: first(), count: 1 });
    else this.#others++;
  }

  print(file: string): void {
    for (const { first, count } of this.#kinds.values()) {
      warn(`${file}: ${first}${count > 1 ? `, and ${count - 1} more like it` : ""}`);
    }
    if (this.#others > 0) warn(`${file}: and ${this.#others} more of other kinds`);
  }
}

class Conversion {
  readonly notes = new Notes();
  readonly #file: string;
  readonly #options: ConvertOptions;
  readonly #parseOptions: ParseOptions & { firstOnly: boolean };
  readonly #maxLength: number;
  readonly #writer: Writer;
  #count = 0;
  #hasProblems = false;
  #hasOutput = false;
  /** Watches the input until a byte is not UTF-8. */
  #utf8: TextDecoder | undefined = new TextDecoder("utf-8", { fatal: true });

  constructor(file: string, options: ConvertOptions) {
    const { base, defaultRel, firstOnly = false, maxLength = MAX_DOCUMENT_LENGTH } = options;
    this.#file = file;
    this.#options = options;
    this.#maxLength = Math.min(maxLength, MAX_STRING_LENGTH);
    this.#parseOptions = { base, defaultRel, firstOnly, maxLength: Number.POSITIVE_INFINITY };
    this.#writer = WRITERS[options.to]({ onLoss: (loss) => this.#noteLoss(loss), numbers: options.numbers });
  }

  async run(input: Chunks): Promise<void> {
    const { from } = this.#options;
    if (from === "linkset") await this.#stream(input);
    else {
      const chunks: Buffer[] = [];
      await this.#read(input, true, (chunk) => chunks.push(Buffer.from(chunk)));
      const text = decodeDocument(Buffer.concat(chunks.splice(0)), this.#maxLength);
      for (const links of [READERS[from](text, this.#parseOptions)].flat()) this.#take(links, 0);
    }
    if (this.#count === 0 && this.#hasProblems) {
      this.#unread(`found no link that can be read as ${from}; check --from, or set --default-rel`);
    } else if (this.#count === 0) this.notes.add("empty", () => "found no links");
    let text = "";
    for (const part of this.#writer.end()) {
      text += part;
      if (text.length < 65_536) continue;
      this.#write(text);
      text = "";
    }
    this.#write(text);
    if (this.#hasOutput) writeOut("\n");
  }

  async #stream(input: Chunks): Promise<void> {
    const cutter = new LinksetCutter(
      {
        part: (text, offset) => this.#take(parseLinkset(text, this.#parseOptions), offset),
        tooLong: (offset) => this.#unread(`skipped the link at byte ${offset}, which is longer than --max-length`),
      },
      this.#maxLength,
    );
    // These two group their links, so they can write none before the last is read.
    const isHeld = this.#options.to === "linkset-json" || this.#options.to === "hal";
    await this.#read(input, isHeld, (chunk) => cutter.push(chunk), cutter);
    cutter.end();
  }

  async #read(
    input: Chunks,
    isHeld: boolean,
    push: (chunk: Uint8Array) => void,
    cutter?: LinksetCutter,
  ): Promise<void> {
    let length = 0;
    for await (const chunk of input) {
      if (!(chunk instanceof Uint8Array)) {
        if (!cutter) throw new InputError(chunk.cause);
        this.#unread(chunk.cause);
        cutter.gap();
        // The gap may have cut a character in two.
        this.#utf8 = undefined;
        continue;
      }
      length += chunk.length;
      if (isHeld && length > this.#maxLength) {
        const fix = this.#maxLength < MAX_STRING_LENGTH ? "raise --max-length to read it" : "split it";
        throw new InputError(`it is longer than ${this.#maxLength} bytes, and must be held in memory; ${fix}`);
      }
      this.#checkEncoding(chunk);
      push(chunk);
    }
  }

  /** These formats are UTF-8, so any other reading is a guess. It is said at once, as it may explain an error. */
  #checkEncoding(chunk: Uint8Array): void {
    try {
      this.#utf8?.decode(chunk, { stream: true });
    } catch {
      this.#utf8 = undefined;
      if (this.#options.quiet) return;
      warn(`${this.#file}: not UTF-8, so read as windows-1252; convert any other encoding first, as with iconv`);
    }
  }

  #take({ all, problems }: Links, offset: number): void {
    for (const problem of problems) this.#noteProblem(problem, offset);
    this.#count += all.length;
    for (let at = 0; at < all.length; at += 4096) {
      this.#write(this.#writer.add(all.slice(at, at + 4096).map((link) => this.#place(link))));
    }
  }

  /** CoRE gives a link a context of its own without an anchor, which a header or HAL would take for theirs. */
  #place(link: Link): Link {
    const { from, to, base } = this.#options;
    const isImplied = from.startsWith("core") && link.anchor === undefined && link.context !== null;
    if (!isImplied || (to !== "header" && to !== "hal")) return link;
    if (to === "header" && base !== undefined) return rewrite(link, link.context ?? undefined, link.params);
    if (link.rel === HOSTS)
      this.#noteLoss({ link, message: "the origin that CoRE implies as the context was not written" });
    return link;
  }

  #write(text: string): void {
    this.#hasOutput ||= text !== "";
    if (text) writeOut(text);
  }

  #noteProblem({ code, offset, message }: Problem, start: number): void {
    const describe = (): string => `${message.replace(/offset \d+$/, `offset ${start + offset}`)} (${code})`;
    if (this.#options.strict) throw new StrictStop(describe());
    this.#hasProblems ||= !this.#options.from.endsWith("json");
    this.notes.add(code, describe);
  }

  #noteLoss({ link, message }: Loss): void {
    this.notes.add(message, () => `${message}: <${link.href.slice(0, 200)}>`);
  }

  #unread(cause: string): void {
    warn(`${this.#file}: ${cause}`);
    conclude({ unread: 1 });
  }
}

/** Of a page, `--from header` takes the Link field, and its URL as the base. */
async function openInput(file: ListedFile, { from, base }: ConvertOptions): Promise<[Source, base?: string]> {
  if (from !== "header" || !file.remote?.isPage) return [await openDocument(file)];
  const { lines, url } = await (await import("../node/remote/index.ts")).fetchLinkField(file.remote);
  return [streamSource(lines, file.path), base ?? url];
}

export async function convert(given: string, options: ConvertOptions): Promise<void> {
  await startJob({
    base: options.base,
    defaultRel: options.defaultRel,
    engine: options.engine,
    quiet: options.quiet ?? false,
  });
  const input = isUrl(given) ? (await listInputs([given], options)).files[0] : { path: given, size: 0 };
  const file = input.path;
  let conversion: Conversion | undefined;
  try {
    const [source, base] = await openInput(input, options);
    conversion = new Conversion(file, base === undefined ? options : { ...options, base });
    await conversion.run(readText(source));
    for (const notice of options.quiet ? [] : (source.notices ?? [])) warn(`${file}: ${notice}`);
  } catch (error) {
    if (error instanceof InputError || error instanceof LinkDocumentError) {
      throw new UserError(`${file}: ${error.message}`);
    }
    if (!(error instanceof StrictStop)) throw error;
    warn(`${file}: ${error.message}`);
    conclude({ errors: 1 });
  }
  if (!options.quiet) conversion?.notes.print(file);
}
