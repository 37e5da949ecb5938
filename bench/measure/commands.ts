// Runs and times whole processes, from their start to their exit.

import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, rmSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import { interleave, type Times } from "./rounds.ts";

/** A program and its arguments. */
export type Command = readonly string[];

/** Where timed commands write: the null device, a new file, or a pipe that this process reads. */
export const SINKS = ["null", "file", "pipe"] as const;
export type Sink = (typeof SINKS)[number];

/** How fast the slow reader takes output, in bytes for each millisecond. */
export const SLOW_RATE = 50_000;

/** One of programs/, which are bundled beside this code in build/bench. */
export function program(name: string): string {
  return fileURLToPath(new URL(`${name}.js`, import.meta.url));
}

export const node = (...args: string[]): Command => [process.execPath, ...args];

export function linkwire(...args: string[]): Command {
  return node(fileURLToPath(new URL("../../dist/cli.cjs", import.meta.url)), ...args);
}

export function isInstalled(name: string): boolean {
  return !spawnSync(name, ["--version"]).error;
}

/** Holds a command, with all its threads and children, to this many cores. Node's compiler and collector count too. */
export function pinned(cores: number, command: Command): Command {
  const { stdout, error } = spawnSync("taskset", ["-cp", `${process.pid}`], { encoding: "utf8" });
  if (error) throw new Error("taskset is not installed");
  const allowed = [...stdout.slice(stdout.lastIndexOf(":")).matchAll(/(\d+)(?:-(\d+))?/g)].flatMap(
    ([, from, to = from]) => Array.from({ length: Number(to) - Number(from) + 1 }, (_, index) => Number(from) + index),
  );
  return ["taskset", "-c", allowed.slice(0, cores).join(), ...command];
}

/** Pins a command to one core, where that can be done. */
export const onOneCore = (command: Command): Command => (isInstalled("taskset") ? pinned(1, command) : command);

/** Runs a command in the folder of its input, so that rows hold a short path wherever that folder is. */
async function run<T>(
  command: Command,
  folder: string,
  stdout: number | "pipe",
  read: (child: ChildProcess) => T | Promise<T>,
): Promise<T> {
  const child = spawn(command[0], command.slice(1), { cwd: folder, stdio: ["ignore", stdout, "pipe", "pipe"] });
  const [result, messages, [code, signal]] = await Promise.all([
    read(child),
    text(child.stderr as Readable),
    once(child, "exit"),
  ]);
  // These two exit with 1 when they have findings.
  if (code !== 0 && !(code === 1 && (command.includes("lint") || command.includes("audit"))))
    throw new Error(`${command.join(" ")} ended with ${code ?? signal}:\n${messages.slice(0, 2000)}`);
  return result;
}

export function outputOf(command: Command, folder: string): Promise<string> {
  return run(command, folder, "pipe", (child) => text(child.stdout as Readable));
}

async function timeCommand(command: Command, folder: string, sink: Sink): Promise<number> {
  const path = join(folder, "output");
  const stdout = sink === "pipe" ? sink : openSync(sink === "file" ? path : devNull, "w");
  try {
    const start = performance.now();
    await run(command, folder, stdout, (child) => child.stdout?.resume());
    return performance.now() - start;
  } finally {
    if (stdout !== "pipe") closeSync(stdout);
    rmSync(path, { force: true });
  }
}

export function timeCommands(
  commands: readonly Command[],
  folder: string,
  sink: Sink,
  rounds: number,
): Promise<Times[]> {
  return interleave(commands, rounds, (command) => timeCommand(command, folder, sink));
}

async function countLines(stream: Readable, isSlow: boolean): Promise<number> {
  const start = performance.now();
  let lines = 0;
  let bytes = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
    bytes += chunk.length;
    // The slow reader also does nothing in its first second, as a pager would.
    const early = isSlow ? start + 1000 + bytes / SLOW_RATE - performance.now() : 0;
    if (early > 10) await setTimeout(early);
  }
  return lines;
}

export function linesOf(command: Command, folder: string): Promise<number> {
  return run(command, folder, "pipe", (child) => countLines(child.stdout as Readable, false));
}

/** The most memory that a command held, in bytes, and the number of lines that it wrote to a pipe. */
export function peakMemory(command: Command, folder: string, isSlow: boolean): Promise<[peak: number, lines: number]> {
  const watched = node("--import", pathToFileURL(program("peak-memory")).href, ...command.slice(1));
  return run(watched, folder, "pipe", (child) =>
    Promise.all([text(child.stdio[3] as Readable).then(Number), countLines(child.stdout as Readable, isSlow)]),
  );
}
