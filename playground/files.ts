// Lists what was dropped on the page. A folder gives its files in the order that the command reads them.

import type { Within } from "../src/ingest/outcome.ts";

export interface ListedFile {
  /** Its path from what was dropped. */
  name: string;
  /** Absent if the browser could not open it. */
  file: File | undefined;
  within?: Within;
}

export const listed = (file: File): ListedFile => ({ name: file.name, file });

async function entriesOf(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const all: FileSystemEntry[] = [];
  // Each call gives only some of them.
  for (;;) {
    const more = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (more.length === 0) break;
    all.push(...more);
  }
  return all.filter(({ name }) => name[0] !== ".").sort((a, b) => (a.name < b.name ? -1 : 1));
}

async function filesIn(entry: FileSystemEntry): Promise<ListedFile[]> {
  const name = entry.fullPath.slice(1);
  try {
    if (entry.isFile) {
      const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
      const [folder, ...path] = name.split("/");
      return [{ name, file, within: { folder, path: path.join("/") } }];
    }
    const entries = await entriesOf(entry as FileSystemDirectoryEntry);
    return (await Promise.all(entries.map(filesIn))).flat();
  } catch {
    return [{ name, file: undefined }];
  }
}

export interface Choice {
  /** Of the files and folders that the user gave. */
  names: string[];
  files: Promise<ListedFile[]>;
}

/** Call it during the event, after which the browser empties `items`. */
export function listDropped({ items }: DataTransfer): Choice {
  const dropped = [...items].flatMap((item) => {
    const file = item.getAsFile();
    return file ? { file, entry: item.webkitGetAsEntry() } : [];
  });
  const lists = dropped.map(({ file, entry }) => (entry?.isDirectory ? filesIn(entry) : [listed(file)]));
  return { names: dropped.map(({ file }) => file.name), files: Promise.all(lists).then((all) => all.flat()) };
}
