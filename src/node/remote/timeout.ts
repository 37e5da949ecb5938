// Bounds a wait for a server.

import { Interrupted } from "../../ingest/source.ts";
import { FetchError } from "./failures.ts";

const TICK_MS = 100;

export interface Patience {
  /** In seconds. */
  readonly timeout: number;
  readonly signal?: AbortSignal | undefined;
}

/**
 * Rejects if `pending` takes too long, or the signal comes. The caller must then end the work behind it.
 * It counts ticks, not the clock: while a slow reader of our output blocks this thread, the server is not the one late.
 */
export function inTime<Result>(pending: Promise<Result>, { timeout, signal }: Patience): Promise<Result> {
  return new Promise((resolve, reject) => {
    let ticks = Math.ceil((timeout * 1000) / TICK_MS);
    const stopWatching = (): void => {
      clearInterval(timer);
      signal?.removeEventListener("abort", interrupt);
    };
    const fail = (error: unknown): void => {
      stopWatching();
      reject(error);
    };
    const interrupt = (): void => fail(new Interrupted());
    const timer = setInterval(() => {
      if (--ticks === 0) fail(new FetchError(`timed out after ${timeout} s`, "timeout"));
    }, TICK_MS);
    signal?.addEventListener("abort", interrupt);
    if (signal?.aborted) interrupt();
    pending.then((result) => {
      stopWatching();
      resolve(result);
    }, fail);
  });
}
