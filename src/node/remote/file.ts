// The body of a URL as a file. After a lost connection it goes on from the next byte.

import { type Chunks, slices } from "../../ingest/chunks.ts";
import type { Source } from "../../ingest/source.ts";
import { pauseFor } from "../source.ts";
import type { Answer, Client, Request } from "./client.ts";
import { FetchError } from "./failures.ts";
import type { Head } from "./reply.ts";
import { isBusy, Retries, statusError } from "./retries.ts";
import { inTime } from "./timeout.ts";
import { nameOf, type RemoteInput, toHttpUrl, whyNotFetched } from "./urls.ts";

/** Object stores and their CDNs answer with these now and then, and ask their clients to try again. */
const PASSING_ERRORS = [500, 502, 504];

/** What a response says about the file, and about the part of it that it holds. */
interface Version {
  readonly etag: string | undefined;
  readonly modified: string | undefined;
  readonly coding: string;
  readonly start: number;
  /** Past its last byte. */
  readonly end: number | undefined;
  readonly total: number | undefined;
}

const toNumber = (text: string | undefined): number | undefined =>
  /^\d+$/.test(text ?? "") ? Number(text) : undefined;

function versionOf(head: Head): Version {
  const length = head.get("transfer-encoding") ? undefined : toNumber(head.get("content-length"));
  const range = head.status === 206 ? /^bytes (\d+)-(\d+)\/(\S+)$/i.exec(head.get("content-range") ?? "") : null;
  return {
    etag: head.get("etag"),
    modified: head.get("last-modified"),
    coding: head.get("content-encoding")?.toLowerCase() ?? "identity",
    start: range ? Number(range[1]) : 0,
    end: range ? Number(range[2]) + 1 : length,
    total: range ? toNumber(range[3]) : length,
  };
}

/** What `If-Range` can name (RFC 9110, section 13.1.5). A body that is compressed on the way may differ each time. */
function validatorOf({ etag, modified, coding }: Version): string | undefined {
  return etag && !etag.startsWith("W/") ? etag : coding === "identity" ? modified : undefined;
}

/** Some servers ignore `If-Range`, so their 206 proves nothing by itself. */
function hasChanged(first: Version, now: Version): boolean {
  const differs = (key: keyof Version): boolean =>
    first[key] !== undefined && now[key] !== undefined && first[key] !== now[key];
  return differs("total") || differs(validatorOf(first) === first.etag ? "etag" : "modified");
}

/**
 * A `Content-Encoding` is never undone here. The pipeline knows each layer by its signature, so a `.gz` is unpacked
 * once whether or not the server calls it gzip-coded.
 */
export class RemoteFile implements Source {
  readonly name: string;
  readonly isLive = false;
  readonly notices: string[] = [];
  path: string;
  position = 0;
  /** Known once reading has begun, if the server tells it. */
  size: number | undefined;
  isPublic = false;
  readonly #input: RemoteInput;
  readonly #client: Client;
  /** Of the response that gave the first byte. */
  #first: Version | undefined;

  constructor(input: RemoteInput, client: Client) {
    this.name = this.path = nameOf(input);
    this.#input = input;
    this.#client = client;
  }

  readonly pause = (): Promise<void> => pauseFor(this.#client.signal);

  async *read(): Chunks {
    try {
      yield* this.#download();
    } catch (error) {
      if (!(error instanceof FetchError) || this.position === 0) throw error;
      yield { cause: `the rest, from byte ${this.position}, cannot be read: ${error.message}` };
    }
  }

  async *#download(): Chunks {
    const client = this.#client;
    const url = toHttpUrl(this.#input.url);
    if (!url) throw new FetchError(whyNotFetched(this.#input.url));
    const retries = new Retries(client);
    for (;;) {
      let answer: Answer | undefined;
      let failure: FetchError;
      try {
        // From the user's own URL each time, since the signature in a redirect soon expires.
        answer = await client.follow(this.#request(url));
        const { head, body } = answer;
        if (isBusy(head) || PASSING_ERRORS.includes(head.status)) failure = statusError(head);
        else {
          if (this.position === 0) this.#begin(url, answer);
          else this.#checkRest(head);
          for (;;) {
            const chunk = body.take() ?? (await inTime(body.next(), client));
            if (!chunk) break;
            this.position += chunk.length;
            retries.reset();
            yield* slices(chunk);
          }
          if (this.position >= (this.size ?? 0)) return;
          failure = new FetchError("the server sends only a part of the file");
        }
      } catch (error) {
        if (!(error instanceof FetchError) || error.kind === "final") throw error;
        // A host that has never answered is more likely misspelt or down than busy.
        if (error.kind === "unreachable" && !this.#first) throw error;
        if (this.position > 0 && this.position === this.size) return;
        failure = error;
      } finally {
        answer?.body.close();
      }
      if (this.position > 0 && !validatorOf(this.#first as Version))
        throw new FetchError(`${failure.message}, and the server cannot resume: it names no version of the file`);
      await retries.wait(failure, answer?.head);
    }
  }

  #request(url: URL): Request {
    const first = this.position > 0 ? this.#first : undefined;
    const last = first?.end === undefined || first.end === first.total ? "" : first.end - 1;
    const rest = first && {
      range: `bytes=${first.start + this.position}-${last}`,
      "if-range": validatorOf(first) ?? "",
    };
    const headers = { accept: "*/*", "accept-encoding": "identity", ...rest };
    // Node reads one large body faster over HTTP/1.1.
    return { url, headers, offersHttp2: false, isPublicOnly: this.#input.isPublicOnly ?? false };
  }

  #begin(url: URL, answer: Answer): void {
    const { head } = answer;
    // A 206 is right only for the user's own `Range` header.
    if (head.status >= 300 || (head.status === 206 && !this.#client.options.headers.range)) throw statusError(head);
    const first = versionOf(head);
    const notice = this.#client.noticeOf(url, answer);
    if (notice && !this.notices.includes(notice)) this.notices.push(notice);
    this.#first = first;
    this.size = first.end === undefined ? undefined : first.end - first.start;
    this.isPublic = answer.isPublic;
    // Brotli has no signature.
    this.path = first.coding === "br" ? `${this.name}.br` : this.name;
  }

  #checkRest(head: Head): void {
    const [first, now] = [this.#first as Version, versionOf(head)];
    // The file has become shorter than what we have of it, unless only the end of a chunked body was lost.
    const isPastEnd = head.status === 416;
    if (head.status >= 300 && !isPastEnd) throw statusError(head);
    if (isPastEnd ? first.total !== undefined : hasChanged(first, now))
      throw new FetchError("the file changed on the server while it was read");
    if (head.status !== 206 || now.start !== first.start + this.position || now.coding !== first.coding)
      throw new FetchError(
        "the connection was lost, and the server cannot resume: it does not send the range asked for",
      );
    if (now.total !== undefined) this.size ??= now.total - first.start;
  }
}
