// What an entry of the table of producers may say.

import type { Side } from "../record/needs.ts";

export type SlotName =
  "url" | "target" | "path" | "query" | "scheme" | "host" | "port" | "status" | "time" | "message" | "method";

/** For each slot, names with spaces between them. The most telling comes first. */
export type Names = Readonly<Partial<Record<SlotName, string>>>;

/** A JSON record around one line, which is only a part of a line unless it ends in a line feed. */
export interface Envelope {
  /** The record up to the line's first character: at least eight bytes. */
  readonly start: string;
  /** What follows the line's last character: at least six bytes. */
  readonly end: string;
  /** Matches the record from `end` on, and captures the name of the stream. */
  readonly tail: RegExp;
  /** The least and the most bytes that the tail usually has. */
  readonly tailLengths: readonly [least: number, most: number];
}

/** How a log shipper marks the records that hold the parts of one line. */
export interface PartMarks {
  /** Each key, with its value on a part that more follow, and on the last. */
  readonly marks: Readonly<Record<string, readonly [more: string, last: string]>>;
  readonly textKeys: readonly string[];
  /** The keys that tell one stream from another. */
  readonly streamKeys: readonly string[];
}

/** A program that writes, wraps or exports logs. */
export interface Producer {
  readonly name: string;
  /** Tells of `GET https://shop.example/a`, answered by 200 with `Link: </b>; rel=next`. A test reads it. */
  readonly sample: string;
  /** The format string that the sample needs. */
  readonly logFormat?: string;
  /** Why the kernel hands the sample back, if it does. The test holds it to this. */
  readonly slow?: string;

  /** JSON keys, CSV columns and labels in a text line. Case and punctuation do not count. */
  readonly keys?: Names;
  /** The same, for names that serve only where there is no other, such as a collector's own time. */
  readonly weakKeys?: Names;
  /** The key of a path that lacks its first "/". */
  readonly barePathKey?: string;
  /** Keys inside the object for the request, where they outrank all others. */
  readonly requestKeys?: Names;
  /** Keys inside a URL that is logged as an object. */
  readonly urlKeys?: Names;
  /** What stands before a header's name in a key. */
  readonly headerPrefixes?: Readonly<Partial<Record<Side, string>>>;
  /** Of a format string. */
  readonly variables?: Names;
  /** Match a variable or a W3C column, and capture the name of its header. */
  readonly headerVariables?: Readonly<Partial<Record<Side, RegExp>>>;
  /** Of a W3C log. */
  readonly columns?: Names;

  /** The key of an object that shows the scheme to be `http`, and one in the request that makes it `https`. */
  readonly schemeKeys?: { readonly plain: string; readonly tls: string };
  /** Keys under which nothing is the response's. */
  readonly ignoredKeys?: string;
  /** Matches keys whose text repeats what another key has. */
  readonly copyKeys?: RegExp;
  /** A key and its value that mark a record as a second telling of another. */
  readonly copyRecords?: { readonly key: string; readonly value: RegExp };
  /** An object that repeats the values of another beside it. */
  readonly copyObject?: { readonly key: string; readonly of: string };
  /** Names in a list of name and value pairs, and the usual keys that they stand for. */
  readonly pairNames?: Readonly<Record<string, string>>;
  /** The key of a list in which the names and the values of headers take turns. */
  readonly headerList?: string;
  /** Matches the dotted path of a string that is always a line of a log. */
  readonly linePath?: RegExp;
  /** The key, in capitals like all its others, of a message that may be a list of bytes, or `null` if it was left out. */
  readonly rawMessage?: { readonly key: string; readonly whenLeftOut: string };

  /** Matches a line of its error log, after any prefix. Such a line quotes a client's text without escapes. */
  readonly errorLine?: RegExp;
  /** Matches what it puts before each line. */
  readonly prefix?: string;
  readonly envelope?: Envelope;
  readonly parts?: PartMarks;
}
