// The program that each worker thread runs.

import { parentPort, workerData } from "node:worker_threads";
import { init } from "../../engine/init.ts";
import { useNativeHelpers } from "../native.ts";
import { OutputError } from "../output.ts";
import { Board, Stopped } from "./board.ts";
import type { WorkerData, WorkerMessage } from "./pool.ts";
import { type Assignment, work } from "./work.ts";

useNativeHelpers();

const { memory, thread, engine } = workerData as WorkerData;
const board = new Board(memory);
const send = (message: WorkerMessage): void => parentPort?.postMessage(message);

const assigned = new Promise<Assignment>((resolve) => parentPort?.once("message", resolve));

init({ engine })
  .then(async () => work(await assigned, board, thread))
  .then(
    (workResult) => send({ workResult }),
    (error: unknown) => {
      board.stop();
      if (error instanceof OutputError) send({ failure: [error.message, error.isClosedPipe] });
      else if (error instanceof Stopped) send({});
      else throw error;
    },
  );
