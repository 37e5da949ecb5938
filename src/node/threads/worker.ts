// The program that each worker thread runs.

import { parentPort, workerData } from "node:worker_threads";
import { init } from "../../engine/init.ts";
import { useNativeHelpers } from "../native.ts";
import { OutputError, redirectOutput } from "../output.ts";
import { Cancelled, Schedule } from "./schedule.ts";
import { type BatchReply, type BatchRequest, unpackBatch } from "./unpack-batch.ts";
import { Blocks, type UnpackReply, type UnpackRequest, unpackRange } from "./unpack-range.ts";
import { type Assignment, type WorkResult, work } from "./work.ts";

export interface WorkerData {
  engine: "auto" | "js";
  /** The descriptor that rows go to. */
  output: number;
}

interface WorkRequest {
  assignment: Assignment;
  /** A `Schedule`'s. */
  memory: SharedArrayBuffer;
  thread: number;
}

/** An `ArrayBuffer` is a block that comes back. */
export type Request = WorkRequest | UnpackRequest | BatchRequest | ArrayBuffer | "stop";

export interface WorkReply {
  result?: WorkResult;
  failure?: [message: string, isClosedPipe: boolean];
}

const { engine, output } = workerData as WorkerData;
const reply = (message: WorkReply | UnpackReply | BatchReply, transfer: ArrayBuffer[] = []): void =>
  parentPort?.postMessage(message, transfer);
const blocks = new Blocks();
const stopping = new AbortController();

async function takeTasks({ assignment, memory, thread }: WorkRequest): Promise<void> {
  const schedule = new Schedule(memory);
  try {
    reply({ result: await work(assignment, { schedule, thread, signal: stopping.signal }) });
  } catch (error) {
    schedule.cancel();
    if (error instanceof OutputError) reply({ failure: [error.message, error.isClosedPipe] });
    else if (error instanceof Cancelled) reply({});
    else throw error;
  }
}

async function serve(request: WorkRequest | UnpackRequest | BatchRequest): Promise<void> {
  if ("assignment" in request) await takeTasks(request);
  else if ("buffer" in request) reply(await unpackBatch(request), [request.buffer]);
  else await unpackRange(request, blocks, reply);
}

useNativeHelpers();
redirectOutput(output);

/** Requests are served one after another. A rejection ends the worker with an error. */
let queue: Promise<unknown> = init({ engine });
parentPort?.on("message", (request: Request) => {
  if (request === "stop") stopping.abort();
  else if (request instanceof ArrayBuffer) blocks.giveBack(request);
  else queue = queue.then(() => serve(request));
});
