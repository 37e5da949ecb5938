import { readdirSync, type Stats, statSync } from "node:fs";
import { join, sep } from "node:path";
import type { Within } from "../ingest/outcome.ts";
import type { RemoteInput } from "./remote/urls.ts";

/** What tells a file from one that takes its name later. */
export type Identity = Pick<Stats, "ino" | "birthtimeMs" | "ctimeMs">;

/** A regular file that is open. Any thread may read it, each at a position of its own. */
export interface OpenFile {
  readonly fd: number;
  /** The most that it is known to have held. */
  readonly size: number;
  /** Its last bytes at that size. */
  readonly tail: Uint8Array | undefined;
}

/** An input, as plain data that threads can be given. */
export interface ListedFile {
  path: string;
  /** 0 where it is unknown. */
  size: number;
  within?: Within | undefined;
  /** Only a regular file has one. */
  identity?: Identity;
  /** Set if it is open already. A source that reads it then leaves it open. */
  open?: OpenFile | undefined;
  /** Set for a URL, whose `path` is then its name without any secret. */
  remote?: RemoteInput;
}

/** A scheme has two letters or more, unlike a drive on Windows. */
export const isUrl = (text: string): boolean => /^[a-z][a-z\d+.-]+:\/\//i.test(text);

/** A socket cannot be opened again by name. */
export const isStdin = (path: string): boolean => path === "-" || path === "/dev/stdin";

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

function namesIn(folder: string): string[] | undefined {
  try {
    // By code unit, so that the order is the same in every locale.
    return readdirSync(folder).sort();
  } catch {
    return undefined;
  }
}

/** The path that a file of this folder has now. A new file may get the number of a deleted one, but not its age. */
export function findRenamed(folder: string, { ino, birthtimeMs }: Identity): string | undefined {
  const paths = namesIn(folder)?.map((name) => join(folder, name));
  return paths?.find((path) => {
    const stats = statOf(path);
    return stats?.ino === ino && stats.birthtimeMs === birthtimeMs;
  });
}

/**
 * Replaces each folder by the files below it, sorted by name, and without hidden ones such as `.DS_Store`.
 * A path that is missing or unreadable stays in the list, so that opening it tells why.
 */
export function listFiles(paths: readonly string[]): ListedFile[] {
  const files: ListedFile[] = [];

  function walk(path: string, seen: Set<string>, within?: Within): void {
    const stats = path === "-" ? undefined : statOf(path);
    if (stats?.isFile()) {
      const { size, ino, birthtimeMs, ctimeMs } = stats;
      files.push(isStdin(path) ? { path, size } : { path, size, within, identity: { ino, birthtimeMs, ctimeMs } });
      return;
    }
    if (!stats?.isDirectory()) {
      // A pipe or socket that merely lies in a folder would block for ever.
      if (!stats || seen.size === 0) files.push({ path, size: 0 });
      return;
    }
    const { dev, ino } = statSync(path, { bigint: true });
    // Some file systems number no inodes.
    const identity = ino ? `${dev}:${ino}` : path;
    if (seen.has(identity)) return;
    seen.add(identity);
    const names = namesIn(path);
    if (!names) files.push({ path, size: 0 });
    const prefix = path.endsWith(sep) || path.endsWith("/") ? path : path + sep;
    const [folder, above] = within ? [within.folder, `${within.path}/`] : [path, ""];
    for (const name of names ?? []) if (name[0] !== ".") walk(prefix + name, seen, { folder, path: above + name });
  }

  for (const path of paths) walk(path, new Set());
  return files;
}
