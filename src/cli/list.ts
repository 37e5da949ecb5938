// Lists the inputs of a command that has URLs or `--files-from`.

import { encodeBytes } from "../ingest/bytes.ts";
import { InputError } from "../ingest/chunks.ts";
import { readText } from "../ingest/input.ts";
import type { Source } from "../ingest/source.ts";
import { isStdin, isUrl, type ListedFile, listFiles } from "../node/files.ts";
import { type FetchOptions, isPage, nameOf, toHttpUrl } from "../node/remote/urls.ts";
import { FileSource } from "../node/source.ts";
import { DEFAULT_RETRIES, DEFAULT_TIMEOUT, type InputFlags, type Inputs } from "./inputs.ts";
import { UserError, warn } from "./io.ts";

/** A crawl's list of 100,000 files has about 11 MB. */
const MAX_LIST_SIZE = 32 << 20;
const MAX_LINES = 1_000_000;

const tooLong = (): InputError =>
  new InputError(`the list has over ${MAX_LIST_SIZE >> 20} MiB or ${MAX_LINES} lines; split it`);

/** Those that are not blank, without the spaces around them. A list that cannot all be read gives none, but an `InputError`. */
async function readLines(source: Source): Promise<string[]> {
  const decoder = new TextDecoder();
  let text = "";
  for await (const chunk of readText(source)) {
    if ("cause" in chunk) throw new InputError(chunk.cause);
    if (chunk.includes(0)) throw new InputError("this is not a list of paths or URLs, one on each line");
    text += decoder.decode(chunk, { stream: true });
    if (text.length > MAX_LIST_SIZE) throw tooLong();
  }
  const lines: string[] = [];
  for (const [line] of (text + decoder.decode()).matchAll(/[^\r\n]+/g)) {
    if (line.trim() && lines.push(line.trim()) > MAX_LINES) throw tooLong();
  }
  return lines;
}

const HEADER = /^([\w!#$%&'*+.^`|~-]+):([^\0-\x08\n-\x1f\x7f]*)$/;

function parseHeaders(lines: readonly string[] = []): Record<string, string> {
  const headers = new Map<string, string>();
  for (const [index, line] of lines.entries()) {
    const [, name, value] = HEADER.exec(line) ?? [];
    if (name === undefined) {
      const which = lines.length > 1 ? ` number ${index + 1}` : "";
      throw new UserError(`--header${which} is not one line of the form 'Name: value'`);
    }
    const key = name.toLowerCase();
    const earlier = headers.has(key) ? headers.get(key) + (key === "cookie" ? "; " : ", ") : "";
    headers.set(key, earlier + encodeBytes(value.trim()));
  }
  return Object.fromEntries(headers);
}

const originOf = (text: string): string | undefined => (isUrl(text) ? toHttpUrl(text)?.origin : undefined);

/** `named` are the URLs that the user wrote, among other text. */
function fetchOptions(flags: InputFlags, named: readonly string[]): FetchOptions {
  const { retries = DEFAULT_RETRIES, timeout = DEFAULT_TIMEOUT } = flags;
  const origins = new Set(named.flatMap((text) => originOf(text) ?? []));
  return { headers: parseHeaders(flags.header), origins, retries, timeout };
}

interface List {
  readonly lines: readonly string[];
  /** Whether a public server gave it. */
  readonly isPublic: boolean;
}

async function readList(list: string, flags: InputFlags): Promise<List> {
  const { prefix = "" } = flags;
  if (!isUrl(list)) return { lines: await readLines(new FileSource(list)), isPublic: false };
  const { openBody } = await import("../node/remote/index.ts");
  const source = openBody({ url: list, isPage: false, options: fetchOptions(flags, [list, prefix]) });
  const lines = await readLines(source);
  if (!prefix && !lines.every(isUrl))
    throw new InputError("the list has lines that are not URLs; say with --prefix what goes before them");
  const origin = originOf(prefix);
  if (origin && lines.some((line) => originOf(prefix + line) !== origin))
    throw new InputError('the list has lines that would change the host of --prefix; end that with "/"');
  return { lines, isPublic: source.isPublic };
}

export async function listAll(paths: readonly string[], flags: InputFlags): Promise<Inputs> {
  const { filesFrom: list, prefix = "" } = flags;
  const listName = list !== undefined && isUrl(list) ? nameOf({ url: list, isPage: false }) : list;
  if (list !== undefined && isStdin(list) && paths.some(isStdin))
    throw new UserError("standard input cannot be both the list of --files-from and an input");
  let unread = 0;
  let { lines, isPublic }: List = { lines: [], isPublic: false };
  try {
    if (list !== undefined) ({ lines, isPublic } = await readList(list, flags));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warn(`${listName}: ${error.message}`);
    unread++;
  }
  // In a list, "-" is a name like any other.
  const listed = lines.map((line) => (prefix + line === "-" ? "./-" : prefix + line));
  // The lines of a list on a server are a stranger's choice.
  const isOwn = list === undefined || !isUrl(list);
  const options = fetchOptions(flags, [...paths, prefix, ...(isOwn ? listed : [list])]);
  const format = flags.logFormat === undefined ? flags.format : "access";

  function filesOf(text: string): ListedFile[] {
    if (!isUrl(text)) return listFiles([text]);
    const isPublicOnly = isPublic && !options.origins.has(originOf(text) ?? "");
    const remote = { url: text, isPage: isPage(text, format), isPublicOnly, options };
    return [{ path: nameOf(remote), size: 0, remote }];
  }

  const names = paths.map((path) => (isUrl(path) ? filesOf(path)[0].path : path));
  return {
    files: [...paths, ...listed].flatMap(filesOf),
    names: listName === undefined ? names : [...names, listName],
    list: isOwn && unread === 0 ? list : undefined,
    unread,
    isImplied: false,
  };
}
