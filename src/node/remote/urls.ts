// What a URL on the command line stands for, and how it is named without its secrets.

/** What the flags say about fetching. */
export interface FetchOptions {
  /** Those of `--header`, by their names in lowercase. */
  readonly headers: Readonly<Record<string, string>>;
  /** The origins that the user named. No other gets the headers. */
  readonly origins: ReadonlySet<string>;
  readonly retries: number;
  /** In seconds. */
  readonly timeout: number;
}

/** A link's target that an audit requests. */
export interface Target {
  readonly href: string;
  readonly rel: string;
  /** The destination of a preload. */
  readonly as: string | undefined;
  readonly needsHtml: boolean;
}

/** A URL that is an input. Plain data, so that threads can be given it. */
export interface RemoteInput {
  /** As it was given. It may hold a password or a signature, so it is never printed. */
  readonly url: string;
  /** Whether its responses are the input, rather than its body. */
  readonly isPage: boolean;
  /** Set where a public server chose the URL, which then may not lead to a private host. */
  readonly isPublicOnly?: boolean;
  /** Set if a link named it. Only its first answer is then read, whatever that is. */
  readonly target?: Target;
  /** The same for all inputs of a command. */
  readonly options: FetchOptions;
}

const CODEC = "gz|zstd?|br|xz|bz2|lz4|lzma|tgz|tzst|txz|tbz2?";
const CONTAINER = "tar|zip|7z|wacz|warc|wat|arc|har|jsonl|ndjson|csv|tsv";
/** `.json` and `.txt` are left out: they are mostly an API's answers and a site's own files. */
const FILE_ENDING = new RegExp(
  String.raw`(?:\.(?:${CODEC}|${CONTAINER})|(?:\.|(?:access|error)_)log(?:[.-]\d+)*)$`,
  "i",
);

/** The parameters in which S3, CloudFront, Google Cloud, Azure, Akamai and OAuth put a signature or a credential. */
const SECRET_NAMES = [
  "(?:x-(?:amz|goog|oss)-|oauth_)?(?:signature|credential|security-token)",
  "(?:access_|private_|oauth_)?token|client_secret|api_?key|password|sig|hmac|jwt|hdnts|__token__",
];
const SECRET_PARAMETER = new RegExp(`([?&](?:${SECRET_NAMES.join("|")})=)[^&#]+`, "gi");

const STORES = /^(?:s3[an]?|gs|az|abfss?|wasbs?|r2):/i;

/** The URL if it is one that can be fetched. */
export function toHttpUrl(reference: string, base?: URL): URL | undefined {
  try {
    const url = new URL(reference, base);
    return url.protocol === "http:" || url.protocol === "https:" ? url : undefined;
  } catch {
    return undefined;
  }
}

/** Why `toHttpUrl` gave nothing. */
export function whyNotFetched(text: string): string {
  const scheme = text.slice(0, text.indexOf(":")).toLowerCase();
  if (STORES.test(text)) return `${scheme}:// is not read; give the object's HTTPS URL, or a presigned URL`;
  if (scheme === "file") return "file:// is not read; give the path";
  if (!/^https?$/.test(scheme)) return `${scheme}:// is not read; only http:// and https:// are`;
  return "this is not a valid URL";
}

/** `format` is the value of `--format`. */
export function isPage(text: string, format: string | undefined): boolean {
  return format === undefined ? !FILE_ENDING.test(toHttpUrl(text)?.pathname ?? "") : format === "response";
}

/** Takes the user name, the password and any signature out of a URL or a relative reference. */
export function redact(reference: string): string {
  return reference.replace(/^((?:[a-z][a-z\d+.-]*:)?\/\/)[^/?#]*@/i, "$1").replace(SECRET_PARAMETER, "$1REDACTED");
}

/** A page keeps its query, which says which page it is. The fragment is never sent. */
export const pageName = (url: URL): string => redact(url.origin + url.pathname + url.search);

/** The `file` of an input's rows, and its name in messages. */
export function nameOf({ url: text, isPage }: Pick<RemoteInput, "url" | "isPage">): string {
  const url = toHttpUrl(text);
  if (url) return isPage ? pageName(url) : url.origin + url.pathname;
  // A password with a "/" or a "#" in it is what often makes a URL invalid.
  return text.replace(/\/\/.*@/s, "//").replace(/[?#].*/s, "");
}

/** The `Authorization` value for the user name and password in a URL, if it has any. */
export function basicAuthorization({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  const bytes = `${username}:${password}`.replace(/%([\da-f]{2})/gi, (_, hex) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  return `Basic ${Buffer.from(bytes, "latin1").toString("base64")}`;
}

/** The host as sockets take it: an IPv6 address has no brackets. */
export const hostOf = (url: URL): string => url.hostname.replace(/^\[|\]$/g, "");

export const portOf = (url: URL): number => Number(url.port) || (url.protocol === "https:" ? 443 : 80);
