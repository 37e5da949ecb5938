// Writes a command's output to a file, whole or not at all.

import {
  accessSync,
  type BigIntStats,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fstatSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { causeOf } from "./errors.ts";
import { isStdin } from "./files.ts";
import { OutputError, redirectOutput } from "./output.ts";
import { nextTurn } from "./source.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** A name for an open descriptor. Its file, if it has one, is the shell's to truncate or to append to. */
const DESCRIPTOR = /^\/dev\/(?:stderr$|fd\/)|^\/proc\/\w+\/fd\//;

const failure = (message: string): OutputError => new OutputError(message, false);

function attempt<Result>(what: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw failure(`${what}: ${causeOf(error)}`);
  }
}

/** Fails before any work is done if an input cannot be opened, or is the output by any name. */
function checkInputs(inputs: readonly string[], path: string, older: BigIntStats | undefined): void {
  for (const input of inputs) {
    const { dev, ino } = attempt(`${path} was not written, because ${input} cannot be read`, () => {
      if (isStdin(input)) return fstatSync(0, { bigint: true });
      accessSync(input, constants.R_OK);
      return statSync(input, { bigint: true });
    });
    if (!older?.isFile()) continue;
    // Some file systems number no inodes.
    if (ino ? dev === older.dev && ino === older.ino : !isStdin(input) && realpathSync(input) === realpathSync(path)) {
      const which = isStdin(input) ? "standard input" : `the input ${input}`;
      throw failure(`${path} is ${which}, and was left as it is; name another file with -o`);
    }
  }
}

/** The file that a symbolic link leads to, which need not exist yet. */
function followLinks(path: string): string {
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? followLinks(resolve(realpathSync(dirname(path)), readlinkSync(path))) : path;
}

function copyAccess(fd: number, { uid, gid, mode }: BigIntStats): void {
  try {
    fchownSync(fd, Number(uid), Number(gid));
  } catch {
    // Only root may give a file away.
  }
  fchmodSync(fd, Number(mode) & 0o777);
}

async function writeTo(fd: number, run: () => Promise<void>): Promise<void> {
  redirectOutput(fd);
  await run().finally(() => redirectOutput(1));
}

/**
 * Sends what `run` writes with `writeOut` to `path`. An older file is replaced only once `run` has resolved.
 * `run` must let the event loop turn, or a signal has to wait. Rejects with an `OutputError`, or with what `run` threw.
 */
export async function withOutput(path: string, inputs: readonly string[], run: () => Promise<void>): Promise<void> {
  const cannotWrite = `cannot write ${path}`;
  const older = attempt(cannotWrite, () => statSync(path, { bigint: true, throwIfNoEntry: false }));
  checkInputs(inputs, path, older);
  if (path === "/dev/stdout") return run();
  if (DESCRIPTOR.test(path) || (older && !older.isFile())) {
    return writeTo(
      attempt(cannotWrite, () => openSync(path, "a")),
      run,
    );
  }

  const target = followLinks(path);
  // Hidden, so that it is not read as part of an input folder.
  const temporary = join(dirname(target), `.linkwire-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  const remove = (): void => rmSync(temporary, { force: true });
  const interrupt = (signal: NodeJS.Signals): void => {
    remove();
    process.removeAllListeners(signal).kill(process.pid, signal);
  };
  process.on("exit", remove);
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    const fd = attempt(cannotWrite, () => {
      if (older) accessSync(target, constants.W_OK);
      const fd = openSync(temporary, "wx", older ? 0o600 : 0o666);
      if (older) copyAccess(fd, older);
      return fd;
    });
    await writeTo(fd, run);
    // Ctrl-C also ends the writer of a pipe, and that end of input may be seen first. Two turns include a poll for signals.
    await nextTurn();
    await nextTurn();
    attempt(cannotWrite, () => {
      closeSync(fd);
      renameSync(temporary, target);
    });
  } finally {
    remove();
    process.off("exit", remove);
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}
