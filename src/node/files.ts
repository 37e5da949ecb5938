import { readdirSync, type Stats, statSync } from "node:fs";
import { sep } from "node:path";

export interface ListedFile {
  path: string;
  /** 0 where it is unknown. */
  size: number;
}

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

/**
 * Replaces each folder by the files below it, sorted by name, and without hidden ones such as `.DS_Store`.
 * A path that is missing or unreadable stays in the list, so that opening it tells why.
 */
export function listFiles(paths: readonly string[]): ListedFile[] {
  const files: ListedFile[] = [];

  function walk(path: string, seen: Set<string>): void {
    const stats = path === "-" ? undefined : statOf(path);
    if (!stats?.isDirectory()) {
      // A pipe or socket that merely lies in a folder would block for ever.
      if (!stats || stats.isFile() || seen.size === 0) files.push({ path, size: stats?.isFile() ? stats.size : 0 });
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
    for (const name of names ?? []) if (name[0] !== ".") walk(prefix + name, seen);
  }

  for (const path of paths) walk(path, new Set());
  return files;
}
