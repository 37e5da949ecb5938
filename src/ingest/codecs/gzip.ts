// gzip (RFC 1952), member by member, so that a damaged one does not take the rest along.

import * as zlib from "node:zlib";
import { asBuffer, CHUNK_SIZE, type Chunks, type Lookahead, slices } from "../chunks.ts";
import { crc32 } from "./crc32.ts";
import type { Inflated } from "./index.ts";
import { Pump } from "./pump.ts";

const SIGNATURE = Buffer.of(0x1f, 0x8b, 0x08);
const HEADER_SIZE = 10;
const TRAILER_SIZE = 8;
const [FHCRC, FEXTRA, FNAME, FCOMMENT, RESERVED] = [2, 4, 8, 16, 0xe0];

const MAX_BATCH_INPUT = 512 << 10;
const MAX_BATCH_OUTPUT = 4 << 20;
/** How much input is kept to go back to after a flaw, and how much doubtful output is held meanwhile. */
const MAX_KEPT = 1 << 20;
const MAX_HELD = 8 << 20;

/** A flawed member is slow to read, so a file that is little else is given up. */
const MAX_FLAWS = 1000;
const BYTES_PER_FLAW = 4096;

const CUT = "is cut short";

let nowhere: MessagePort | undefined;

/**
 * Frees a buffer's memory, by a transfer to a closed port. Left to the collector, such buffers
 * pile up by tens of megabytes, and each new one costs fresh pages.
 */
function release(bytes: Buffer): void {
  // A small buffer shares its memory with others.
  if (bytes.buffer.byteLength <= Buffer.poolSize) return;
  try {
    if (!nowhere) {
      nowhere = new MessageChannel().port1;
      nowhere.close();
    }
    nowhere.postMessage(null, [bytes.buffer as ArrayBuffer]);
  } catch {
    // Where a runtime refuses, the collector does it.
  }
}

/** Gives a buffer in slices, and then frees it. */
function* lend(bytes: Buffer): Generator<Uint8Array> {
  yield* slices(bytes);
  release(bytes);
}

/** Whether a member may start here. Of a header that is not all there, what is there is judged. */
function looksLikeMember(bytes: Buffer, at: number): boolean {
  const flags = bytes[at + 3] ?? 0;
  const level = bytes[at + 8] ?? 0;
  const system = bytes[at + 9] ?? 0;
  return (flags & RESERVED) === 0 && (level & ~6) === 0 && (system < 20 || system === 255);
}

function findMember(bytes: Buffer, from: number): number {
  let at = bytes.indexOf(SIGNATURE, from);
  while (at >= 0 && !looksLikeMember(bytes, at)) at = bytes.indexOf(SIGNATURE, at + 1);
  return at;
}

/** Where the members that make a batch seem to end, and their size, going by the trailer before each signature. */
function planBatch(bytes: Buffer, reach: number): [end: number, size: number] {
  const part = bytes.subarray(0, reach + HEADER_SIZE);
  let [end, size] = [0, 0];
  for (let at = findMember(part, HEADER_SIZE); at > 0 && at <= reach; at = findMember(part, at + 1)) {
    const total = size + bytes.readUInt32LE(at - 4);
    if (total > MAX_BATCH_OUTPUT / 2) break;
    end = at;
    size = total;
  }
  return [end, size];
}

interface Batch {
  readonly buffer: Buffer;
  readonly engine: zlib.Zlib;
}

/**
 * Decompresses whole members in one call, which spares a web archive a stream for each record.
 * With room for its `size`, the output needs no joining. Gives nothing if there is any flaw.
 */
function readBatch(bytes: Buffer, size: number): Promise<Batch | undefined> {
  // Large buffers all have one size, so that the allocator uses the same pages again.
  const chunkSize = size > CHUNK_SIZE / 4 ? MAX_BATCH_OUTPUT : Math.max(size + 64, bytes.length);
  return new Promise((resolve) => {
    zlib.gunzip(bytes, { info: true, chunkSize, maxOutputLength: MAX_BATCH_OUTPUT }, (error, result: unknown) => {
      resolve(error || !(Number((result as Partial<Batch>).engine?.bytesWritten) > 0) ? undefined : (result as Batch));
    });
  });
}

/**
 * Reads batches, the next while the last is being used, until a member is too large or has a flaw.
 * Returns the reach to go on with.
 */
async function* readBatches(input: Lookahead, firstReach: number): AsyncGenerator<Uint8Array, number> {
  let reach = firstReach;
  let ready: Buffer | undefined;
  let copy = Buffer.alloc(0);
  for (;;) {
    const [end, size] = planBatch(asBuffer(input.bytes), reach);
    // Reading on may move the input, so zlib gets a copy.
    if (end > copy.length) copy = Buffer.allocUnsafeSlow(Math.min(end * 2, MAX_BATCH_INPUT));
    const pending =
      end > 0 ? readBatch(copy.subarray(0, asBuffer(input.bytes).copy(copy, 0, 0, end)), size) : undefined;
    if (ready) yield* lend(ready);
    if (!pending) return reach;
    // Only a source that gives much at once is read ahead, so that a slow pipe is not kept waiting.
    if (asBuffer(input.bytes).length > CHUNK_SIZE / 2) await input.need(end + reach);
    const batch = await pending;
    ready = batch?.buffer;
    reach = batch ? Math.min(reach * 2, MAX_BATCH_INPUT) : end >> 1;
    if (!batch) continue;
    input.drop(batch.engine.bytesWritten);
    if (!SIGNATURE.equals(asBuffer(input.bytes).subarray(0, SIGNATURE.length))) {
      yield* lend(batch.buffer);
      return reach;
    }
  }
}

/** The length of the header at the start of the input, or -1 if it has no end. */
async function headerLength(input: Lookahead): Promise<number> {
  if (!(await input.need(HEADER_SIZE + 2))) return -1;
  const flags = asBuffer(input.bytes)[3];
  let length = HEADER_SIZE + (flags & FEXTRA ? 2 + asBuffer(input.bytes).readUInt16LE(HEADER_SIZE) : 0);
  for (const flag of [FNAME, FCOMMENT]) {
    if (!(flags & flag)) continue;
    do {
      if (length > CHUNK_SIZE || !(await input.need(++length))) return -1;
    } while (asBuffer(input.bytes)[length - 1] !== 0);
  }
  if (flags & FHCRC) length += 2;
  return (await input.need(length)) ? length : -1;
}

const openInflate = () => new Pump(zlib.createInflateRaw({ chunkSize: CHUNK_SIZE }));

/** Empties a list of a stream's outputs. One that reaches the end of its memory is the last to use it. */
function* deliver(outputs: Buffer[]): Generator<Uint8Array> {
  for (const output of outputs.splice(0)) {
    yield* output.byteOffset + output.length === output.buffer.byteLength ? lend(output) : slices(output);
  }
}

/** zlib discards the output of the step that fails. This closes in on the flaw in smaller ones, and gives what is new. */
async function* salvage(data: Buffer, consumed: number, delivered: number): AsyncGenerator<Buffer> {
  let [sound, known] = [consumed, delivered];
  for (const step of [256, 1]) {
    const pump = openInflate();
    try {
      for (let at = 0, end = sound, size = 0; at < data.length && !pump.error; at = end, end += step) {
        for await (const output of pump.write(data.subarray(at, end))) {
          size += output.length;
          if (size > known) yield output.subarray(known - size);
          known = Math.max(known, size);
        }
      }
      sound = pump.consumed;
    } finally {
      pump.close();
    }
  }
}

/**
 * Streams one member, and returns its flaw if it has one. The input is left where the next may be looked for.
 *
 * A member that was cut runs on into the next, and gives nonsense for a while before it fails. A sound one may
 * hold a stored gzip file, which looks the same at first. So output past a signature is held until that is settled.
 */
async function* readMember(input: Lookahead, mayGoBack: boolean): AsyncGenerator<Uint8Array, string | undefined> {
  const header = await headerLength(input);
  input.drop(header < 0 ? 1 : header);
  if (header < 0) return CUT;

  const start = input.offset;
  const pump = openInflate();
  const held: Buffer[] = [];
  let last: Buffer | undefined;
  let heldFrom = 0;
  let isDoubtful = false;
  let [fed, size, checksum] = [0, 0, 0];
  try {
    while (!pump.error && pump.consumed === fed) {
      let at = start + fed - input.offset;
      if (at > MAX_KEPT) {
        yield* deliver(held);
        isDoubtful = false;
        input.drop(at);
        at = 0;
      }
      // The last bytes wait, as they may begin a signature. In a sound member they are part of the trailer.
      const hasMore = await input.need(at + SIGNATURE.length);
      let end = hasMore ? asBuffer(input.bytes).length - SIGNATURE.length + 1 : asBuffer(input.bytes).length;
      if (end === at) break;
      const next = isDoubtful || !mayGoBack ? -1 : findMember(asBuffer(input.bytes), at);
      if (next === at) {
        input.drop(at);
        [isDoubtful, heldFrom] = [true, size];
        continue;
      }
      if (next > at) end = next;
      fed += end - at;
      for await (const output of pump.write(asBuffer(input.bytes).subarray(at, end))) {
        size += output.length;
        checksum = crc32(output, checksum);
        held.push(output);
        last = output;
        isDoubtful &&= size - heldFrom <= MAX_HELD;
        if (!isDoubtful) yield* deliver(held);
      }
    }
  } finally {
    pump.close();
  }

  const end = start + pump.consumed - input.offset;
  const isWhole = !pump.error && pump.consumed < fed && (await input.need(end + TRAILER_SIZE));
  if (
    isWhole &&
    asBuffer(input.bytes).readUInt32LE(end) === checksum &&
    asBuffer(input.bytes).readUInt32LE(end + 4) === size % 2 ** 32
  ) {
    yield* deliver(held);
    if (last) release(last);
    input.drop(end + TRAILER_SIZE);
    return undefined;
  }
  if (isDoubtful) return CUT;
  if (pump.error && input.offset === start) yield* salvage(asBuffer(input.bytes).subarray(0, fed), pump.consumed, size);
  input.drop(end);
  if (pump.error) return `is corrupt (${pump.error.message})`;
  return isWhole && findMember(asBuffer(input.bytes).subarray(0, TRAILER_SIZE + 2), 0) < 0
    ? "fails its checksum, so what was read from it may be wrong"
    : CUT;
}

/** Goes to the next member or the end, and tells if anything but zero padding lay between. */
async function skipToMember(input: Lookahead): Promise<boolean> {
  for (let hasLoss = false; ; ) {
    const hasMore = await input.need(HEADER_SIZE);
    const bytes = asBuffer(input.bytes);
    const next: number = SIGNATURE.equals(bytes.subarray(0, 3)) && !hasLoss ? 0 : findMember(bytes, 0);
    if (next === 0) return hasLoss;
    const length = next > 0 ? next : bytes.length - (hasMore ? SIGNATURE.length - 1 : 0);
    hasLoss ||= bytes.subarray(0, length).some((byte) => byte !== 0);
    input.drop(length);
    if (!hasMore) return hasLoss;
  }
}

export async function* decompress(input: Lookahead, stopsAt?: (offset: number) => boolean): Chunks {
  let reach = MAX_BATCH_INPUT;
  let isSound = true;
  // Going back over input is rationed, so that a file full of false headers takes linear time.
  let wasted = 0;
  let flaws = 0;
  for (;;) {
    const last = input.offset;
    if ((await skipToMember(input)) && isSound) {
      yield { cause: `${input.offset - last} bytes at byte ${last} are not gzip data, and were skipped` };
    }
    if (asBuffer(input.bytes).length === 0) return;
    const start = input.offset;
    if (stopsAt?.(start)) return;
    reach = yield* readBatches(input, reach);
    if (input.offset > start) {
      isSound = true;
      continue;
    }
    const flaw = yield* readMember(input, wasted <= 64 * (start + MAX_KEPT));
    isSound = flaw === undefined;
    if (isSound) {
      reach = Math.min(reach * 2 + 64, MAX_BATCH_INPUT);
    } else {
      wasted += Math.min(asBuffer(input.bytes).length, MAX_KEPT);
      yield { cause: `the gzip ${start > 0 ? `member at byte ${start}` : "data"} ${flaw}` };
      if (++flaws > MAX_FLAWS + start / BYTES_PER_FLAW) {
        yield {
          cause: `over ${MAX_FLAWS} gzip members are damaged, so the rest from byte ${input.offset} was skipped`,
        };
        return;
      }
    }
  }
}

export async function* inflateRaw(input: Lookahead): AsyncGenerator<Uint8Array, Inflated> {
  const start = input.offset;
  const pump = openInflate();
  let [size, crc] = [0, 0];
  try {
    while (await input.need(1)) {
      for await (const output of pump.write(input.bytes)) {
        size += output.length;
        crc = crc32(output, crc);
        yield* slices(output);
      }
      input.drop(start + pump.consumed - input.offset);
      if (pump.error) return { size, crc, damage: `is corrupt (${pump.error.message})` };
      if (input.bytes.length > 0) return { size, crc };
    }
    yield* pump.end();
    return pump.error ? { size, crc, damage: CUT } : { size, crc };
  } finally {
    pump.close();
  }
}
