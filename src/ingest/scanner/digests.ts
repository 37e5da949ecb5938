// Takes the kernel's digests to the audit, and answers what the kernel asks while it makes them.

import type { Auditor, Purpose } from "../../audit/auditor.ts";
import type { Digest } from "../../audit/join/digest.ts";
import type { Target } from "../../audit/join/references.ts";
import type { Outline } from "../../audit/rules/rule.ts";
import { latin1 } from "../bytes.ts";
import * as memory from "./memory.ts";

/** Past this many methods and content types, or purposes, a record with another one gets no digest. */
const MAX_NUMBERED = 4096;
/** Nor does a record with a longer one. */
const MAX_KEY_LENGTH = 256;

/** Numbers things from 1, so that the kernel can name them. */
class Numbered<Thing> {
  readonly all: (Thing | undefined)[] = [undefined];
  readonly #numbers = new Map<string, number>();

  numberOf(key: string, thing: Thing): number {
    const hasRoom = this.all.length <= MAX_NUMBERED && key.length <= MAX_KEY_LENGTH;
    if (hasRoom && !this.#numbers.has(key)) this.#numbers.set(key, this.all.push(thing) - 1);
    return this.#numbers.get(key) ?? 0;
  }
}

/** By FROM_PATH and the constants after it. */
const STARTS: readonly Outline["start"][] = ["/", "//", "http:", "https:"];

const NO_LINKS: readonly Target[] = [];

const padded = (end: number): number => (end + 7) & ~7;

/** The kernel's memory, and what its numbers stand for. */
interface Source {
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly numbers: Float64Array;
  readonly texts: Numbered<string>;
  readonly purposes: Numbered<Purpose>;
}

// These two decode a URL only when it is read, which the audit seldom does.

class KernelTarget implements Target {
  readonly id: number;
  readonly rel: string;
  readonly use: Target["use"];
  readonly isOnWeb = true;
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly end: number;

  constructor({ bytes, words, numbers, purposes }: Source, at: number) {
    const { rel, use } = purposes.all[words[(at + memory.LINK_PURPOSE) >> 2] & (memory.HAS_USE - 1)] as Purpose;
    this.id = numbers[(at + memory.LINK_ID) >> 3];
    this.rel = rel;
    this.use = use;
    this.bytes = bytes;
    this.start = at + memory.LINK_TEXT;
    this.end = words[(at + memory.LINK_TEXT_END) >> 2];
  }

  get href(): string {
    return latin1(this.bytes, this.start, this.end);
  }
}

class KernelDigest implements Digest {
  id = 0;
  method: string | undefined;
  status: number | undefined;
  contentType: string | undefined;
  isChecked = true;
  links = NO_LINKS;
  readonly count = 1;
  first: number | undefined;
  last: number | undefined;
  file = "";
  record = 0;
  readonly isRecorded = false;
  readonly isInterim = false;
  readonly ownOrigin = null;
  knowsTranslations = false;
  isFromPath = false;
  readonly #source: Source;
  #at = 0;

  constructor(source: Source) {
    this.#source = source;
  }

  /** Becomes the digest at this address, and returns that of the next. */
  read(at: number): number {
    const { words, numbers, texts } = this.#source;
    const status = words[(at + memory.DIGEST_STATUS) >> 2];
    const time = numbers[(at + memory.DIGEST_TIME) >> 3];
    this.#at = at;
    this.id = numbers[(at + memory.DIGEST_ID) >> 3];
    this.method = texts.all[words[(at + memory.DIGEST_METHOD) >> 2]];
    this.status = status === 0 ? undefined : status - 1;
    this.contentType = texts.all[words[(at + memory.DIGEST_CONTENT_TYPE) >> 2]];
    this.isChecked = words[(at + memory.DIGEST_STATE) >> 2] === memory.SERVED_CLEAN;
    this.first = this.last = time < 0 ? undefined : time;
    this.record = numbers[(at + memory.DIGEST_RECORD) >> 3];
    this.isFromPath = words[(at + memory.DIGEST_START) >> 2] === memory.FROM_PATH;
    let next = padded(words[(at + memory.DIGEST_PATH_END) >> 2]);
    const count = words[(at + memory.DIGEST_LINKS) >> 2];
    this.links = NO_LINKS;
    this.knowsTranslations = false;
    if (count === 0) return next;
    const links: Target[] = [];
    while (links.length < count) {
      const link = new KernelTarget(this.#source, next);
      links.push(link);
      this.knowsTranslations ||= link.use === "translation";
      next = padded(link.end);
    }
    this.links = links;
    return next;
  }

  get requestUrl(): string {
    const { bytes, words } = this.#source;
    return latin1(bytes, this.#at + memory.DIGEST_TEXT, words[(this.#at + memory.DIGEST_PATH_END) >> 2]);
  }

  /** A finding names no host without its scheme. */
  get url(): string {
    const { requestUrl } = this;
    const path = this.#source.words[(this.#at + memory.DIGEST_PATH) >> 2] - this.#at - memory.DIGEST_TEXT;
    return requestUrl[0] === "/" ? requestUrl.slice(path) : requestUrl;
  }
}

export class Digests {
  readonly #auditor: Auditor;
  readonly #headers: readonly string[];
  readonly #source: Source;
  readonly #digest: KernelDigest;

  /** `headers` are the open slots. */
  constructor(auditor: Auditor, buffer: ArrayBuffer, headers: readonly string[]) {
    const views = { bytes: new Uint8Array(buffer), words: new Int32Array(buffer), numbers: new Float64Array(buffer) };
    this.#auditor = auditor;
    this.#headers = headers;
    this.#source = { ...views, texts: new Numbered(), purposes: new Numbered() };
    this.#digest = new KernelDigest(this.#source);
  }

  /** The file of the digests to come. */
  set file(file: string) {
    this.#digest.file = file;
  }

  /** Answers ASK_NUMBER. */
  numberOf(text: string): number {
    return this.#source.texts.numberOf(text, text);
  }

  /** Answers ASK_PURPOSE. */
  purposeOf(question: number, text: string): number {
    const filled = (question - memory.ASK_PURPOSE) >> memory.HEADERS_SHIFT;
    const mayHaveHeader = (name: string): boolean => {
      const header = this.#headers.indexOf(name) + 1;
      return header >= memory.OUTLINED_HEADERS || (filled & (1 << header)) !== 0;
    };
    const close = text.indexOf(">");
    const outline = { start: STARTS[question % STARTS.length], mayHaveHeader };
    const purpose = this.#auditor.foresee(text.slice(0, close), text.slice(close), outline);
    if (!purpose) return 0;
    const number = this.#source.purposes.numberOf(`${purpose.use} ${purpose.rel}`, purpose);
    return number && number | (purpose.use ? memory.HAS_USE : 0) | (purpose.isCompared ? memory.IS_COMPARED : 0);
  }

  /** Gives the audit the digests in so many bytes, and returns how many they were. */
  drain(length: number): number {
    let count = 0;
    for (let at = memory.DIGESTS; at < memory.DIGESTS + length; count++) {
      at = this.#digest.read(at);
      this.#auditor.addDigest(this.#digest);
    }
    return count;
  }
}
