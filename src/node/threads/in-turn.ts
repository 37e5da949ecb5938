// Reads files one after another on this thread. Other threads may unpack those that are compressed.

import type { Extraction } from "../../ingest/extraction.ts";
import { type Progress, readSources } from "../../ingest/pipeline.ts";
import type { Source } from "../../ingest/source.ts";
import { isStdin, type ListedFile } from "../files.ts";
import { affordableThreads } from "../resources.ts";
import { FileSource, sourceOpener } from "../source.ts";
import { LARGE_COMPRESSED, maxThreads } from "./plan.ts";
import type { Unpackers } from "./unpack.ts";
import type { StreamUnpacker } from "./unpack-stream.ts";

/** Standard input has no size. A writer that has this much ready at the start likely has much more. */
const LARGE_HEAD = 32 << 10;

/** Returns the number of threads that worked. After the signal, it ends with what has been read. */
export async function readInTurn(
  files: readonly ListedFile[],
  extraction: Extraction,
  { jobs, signal }: { jobs: number | undefined; signal: AbortSignal | undefined },
  onProgress: (progress: Progress, size: number | undefined) => void,
): Promise<number> {
  let unpackers: Unpackers | undefined;
  let stream: StreamUnpacker | undefined;
  let current: Source | undefined;
  const open = await sourceOpener(files, extraction, signal);

  function withStreamUnpacker(source: Source): Source {
    const unpack: Source["unpack"] = async (codec, input, { skipBodies }) => {
      const wanted = jobs ?? ((source.size ?? LARGE_COMPRESSED) >= LARGE_COMPRESSED ? maxThreads() : 1);
      const threads = wanted > 1 && codec.findStart ? affordableThreads(wanted) : 1;
      if (threads === 1) return undefined;
      stream = new (await import("./unpack-stream.ts")).StreamUnpacker(input, codec, { skipBodies });
      return stream.unpack(threads, signal);
    };
    return Object.assign(source, { unpack });
  }

  function sourceOf(file: ListedFile, index: number): Source {
    const { path, size } = file;
    const source = open(file, index);
    if (!(source instanceof FileSource)) return withStreamUnpacker(source);
    const unpack: Source["unpack"] = async (codec, input, { skipBodies }) => {
      const head = isStdin(path) ? input.bytes : undefined;
      const hasManyMembers = (codec.findStart?.(input.bytes, 1) ?? -1) > 0;
      // With one member, this thread has nothing to do while the worker starts, and needs longer to make up for that.
      const isLarge = head
        ? head.length >= LARGE_HEAD
        : size >= LARGE_COMPRESSED * (hasManyMembers || unpackers ? 1 : 2);
      // A named pipe cannot be opened a second time.
      if ((!head && size === 0) || (jobs ?? (isLarge ? maxThreads() : 1)) === 1) return undefined;
      if (!unpackers) {
        const threads = affordableThreads(jobs ?? maxThreads());
        if (threads === 1) return undefined;
        unpackers = new (await import("./unpack.ts")).Unpackers(threads, signal);
      }
      const decoder = await codec.load({ skipBodies });
      const task = { source, size: head ? undefined : size, head, hasManyMembers, codec, options: { skipBodies } };
      return unpackers.unpack(task, () => input.decode(decoder));
    };
    return Object.assign(source, { unpack });
  }

  function* sources(): Generator<Source> {
    for (const [index, file] of files.entries()) {
      current = sourceOf(file, index);
      yield current;
    }
  }

  try {
    for await (const progress of readSources(sources(), extraction)) {
      onProgress(progress, current?.size);
      if (progress.ended && signal?.aborted) break;
    }
  } finally {
    unpackers?.close();
  }
  return Math.max(unpackers?.threads ?? 1, stream?.threads ?? 1);
}
