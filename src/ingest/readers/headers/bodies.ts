// Gathers the body of a page in a dump: all the bytes from its head to the next one.

import { MAX_BODY } from "../../../html/page.ts";
import { ByteBuffer } from "../../byte-buffer.ts";
import { fromLatin1, latin1 } from "../../bytes.ts";
import { deliver, type Recorder } from "../../reader.ts";
import { CONTENT_CODING, type Draft, TRANSFER_CODING } from "../../record/exchange.ts";
import type { Style } from "./lines.ts";

export interface Headed {
  readonly number: number;
  readonly style: Style;
  readonly values: readonly string[];
  readonly draft: Draft;
  /** What its Content-Length says, or NaN. */
  readonly length: number;
}

const MARKUP_START = /^(?:\xef\xbb\xbf)?\s*<[a-z!?]/i;
const PAGE_START = /<(?:!doctype\s+html|html|head)[\s>]/i;
/** The start of a chunk, of gzip or zstd, or of UTF-16. Brotli has no signature, and is known by not being text. */
const CODED_START = /^(?:[\da-f]{1,8}\r\n|\xff\xfe|\xfe\xff|[\s\S]{0,24}[\0-\x08\x0e-\x1a\x1c-\x1f\x80-\xbf])/i;
/** What `curl -v` writes between the parts of a body. */
const CURL_NOTE = /[{}] \[\d+ bytes data\]\r?\n|\* (?:TLSv|Connection #|Closing connection)[^\n]*\n/g;
/** Enough to tell whether there is a page. */
const GLIMPSE = 8 << 10;

export class Bodies {
  readonly #recorder: Recorder;
  readonly #passed: () => Uint8Array;
  readonly #body = new ByteBuffer();
  #headed: Headed | undefined;

  constructor(recorder: Recorder, passed: () => Uint8Array) {
    this.#recorder = recorder;
    this.#passed = passed;
  }

  /** Takes a response that may have a page. If that is to be read, the response waits for its end. */
  begin(headed: Headed): void {
    this.#headed = headed;
    if (!this.#recorder.readPage) deliver(this.#recorder, "message", headed.number, headed.values, headed.draft);
  }

  /** Takes the bytes that the reader has passed. The first are of the line that ended the head. */
  gather(): void {
    if (!this.#headed) return;
    const room = (this.#recorder.readPage ? MAX_BODY + 1 : GLIMPSE) - this.#body.bytes.length;
    this.#body.append(this.#passed().subarray(0, room));
  }

  end(isCut = false): void {
    const headed = this.#headed;
    if (!headed) return;
    this.gather();
    this.#headed = undefined;
    const recorder = this.#recorder;
    const { number, values, draft, length } = headed;
    const body = this.#find(headed);
    if (recorder.readPage) {
      if (body)
        draft.page = recorder.readPage(
          number,
          draft,
          body,
          isCut || body.length < length || this.#body.bytes.length > MAX_BODY,
        );
      deliver(recorder, "message", number, values, draft);
    } else if (body) recorder.passOverPage?.();
    this.#body.drop();
  }

  /** Most dumps have no body, and then what follows a head is a command or a note. */
  #find({ style, draft: { headers } }: Headed): Uint8Array | undefined {
    const bytes = this.#body.bytes.subarray(/^\r*\n|/.exec(latin1(this.#body.bytes, 0, 4))?.[0].length);
    const start = latin1(bytes, 0, 256);
    const isCoded = (headers?.has(CONTENT_CODING) || headers?.has(TRANSFER_CODING)) && CODED_START.test(start);
    if ((style === "raw" || style === "plain") && (isCoded || MARKUP_START.test(start))) return bytes;
    const text = latin1(bytes);
    const at = text.search(PAGE_START);
    if (at < 0) return undefined;
    return style === "curl" ? fromLatin1(text.slice(at).replace(CURL_NOTE, "")) : bytes.subarray(at);
  }
}
