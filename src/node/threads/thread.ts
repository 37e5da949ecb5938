// The main thread's handle on a worker.

import { Worker } from "node:worker_threads";
import { engine } from "../../engine/state.ts";
import { outputDescriptor } from "../output.ts";
import type { Request, WorkerData } from "./worker.ts";

export class Thread<Reply> {
  /** Replies that have come, and have not been taken. */
  readonly replies: Reply[] = [];
  /** Why no more replies will come. */
  error: Error | undefined;
  readonly #worker: Worker | undefined;
  #wake = (): void => {};

  /** A worker takes long to start. Requests can be sent at once. */
  constructor(onError?: () => void) {
    const workerData: WorkerData = { engine: engine().name === "js" ? "js" : "auto", output: outputDescriptor() };
    try {
      this.#worker = new Worker(new URL("./worker.cjs", import.meta.url), {
        workerData,
        // A small code range lets threads start under a cap on address space.
        resourceLimits: { codeRangeSizeMb: 16 },
        // Piping a worker's streams into ours would make our pipes non-blocking.
        stdout: true,
        stderr: true,
      });
    } catch (error) {
      this.error = error as Error;
    }
    this.#worker?.on("message", (reply: Reply) => {
      this.replies.push(reply);
      this.#wake();
    });
    this.#worker?.on("error", (error) => {
      this.error = error;
      onError?.();
      this.#wake();
    });
  }

  send(request: Request, transfer = request instanceof ArrayBuffer ? [request] : []): void {
    this.#worker?.postMessage(request, transfer);
  }

  /** Gives nothing if the worker has died, or never started. */
  async receive(): Promise<Reply | undefined> {
    while (this.replies.length === 0 && !this.error) await new Promise<void>((resolve) => (this.#wake = resolve));
    return this.replies.shift();
  }

  close(): void {
    void this.#worker?.terminate();
  }
}
