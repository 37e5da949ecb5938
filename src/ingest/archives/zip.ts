// zip files (PKWARE's APPNOTE), read forward by their local headers. The libraries start from the directory at the
// end, which a pipe gives last and a cut file lacks, or they check no checksum.

import { decodeUtf8 } from "../../engine/utf8.ts";
import { indexOf, latin1, utf8 } from "../bytes.ts";
import { type Chunks, InputError, Lookahead } from "../chunks.ts";
import { loadRawDeflate, type RawDeflate } from "../codecs/index.ts";
import type { ArchiveReader } from "./index.ts";
import { CUT_MEMBER, readUntil, skipToHeader } from "./stored.ts";

const PK = Uint8Array.of(0x50, 0x4b);

/** The two bytes after "PK". */
const LOCAL_HEADER = 0x0403;
const DESCRIPTOR = 0x0807;
const DIRECTORY_ENTRY = 0x0201;
const END = 0x0605;

/** Each kind of record: the size of its fixed part, and the places of the 16-bit lengths of what follows that. */
const RECORDS: Readonly<Record<number, readonly [size: number, ...lengths: number[]]>> = {
  [LOCAL_HEADER]: [30, 26, 28],
  [DIRECTORY_ENTRY]: [46, 28, 30, 32],
  [END]: [22, 20],
  // Zip64's end record and its locator, and the directory's signature.
  1542: [12, 4],
  1798: [20],
  1285: [6, 4],
};

const [IS_ENCRYPTED, HAS_DESCRIPTOR, HAS_UTF8_NAME] = [1, 8, 0x800];
const [STORED, DEFLATE] = [0, 8];
/** bzip2, zstd and xz. Their streams have signatures and checks of their own, so they are read as stored files are. */
const CODEC_METHODS = [12, 93, 95];
const [ZIP64_FIELD, UNICODE_PATH_FIELD] = [1, 0x7075];
/** The longest descriptor, with the signature after it. */
const DESCRIPTOR_SPAN = 28;
const MAX_LINK_SIZE = 1024;
/** The bytes from 0x80 on. TextDecoder does not know this code page. */
const CP437 =
  "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
  "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0";

const u16 = (bytes: Uint8Array, at: number): number => bytes[at] | (bytes[at + 1] << 8);
const u32 = (bytes: Uint8Array, at: number): number => u16(bytes, at) + u16(bytes, at + 2) * 2 ** 16;
const kindAt = (bytes: Uint8Array, at: number): number => (u16(bytes, at) === 0x4b50 ? u16(bytes, at + 2) : 0);

function findRecord(bytes: Uint8Array): number {
  let at = indexOf(bytes, PK);
  while (at >= 0 && !RECORDS[kindAt(bytes, at)]) at = indexOf(bytes, PK, at + 1);
  return at;
}

function extraField(header: Uint8Array, id: number): Uint8Array | undefined {
  for (let at = 30 + u16(header, 26); at + 4 <= header.length; at += 4 + u16(header, at + 2)) {
    if (u16(header, at) === id) return header.subarray(at + 4, at + 4 + u16(header, at + 2));
  }
  return undefined;
}

function compressedSize(header: Uint8Array): number {
  const size = u32(header, 18);
  const zip64 = size === 0xffffffff ? extraField(header, ZIP64_FIELD) : undefined;
  return zip64 && zip64.length >= 16 ? u32(zip64, 8) + u32(zip64, 12) * 2 ** 32 : size;
}

function nameOf(header: Uint8Array, { crc32 }: RawDeflate): string {
  const name = header.subarray(30, 30 + u16(header, 26));
  if (u16(header, 6) & HAS_UTF8_NAME) return utf8(name);
  // The field has a version and the checksum of the name, since a tool may rename a member and leave the field.
  const unicode = extraField(header, UNICODE_PATH_FIELD);
  if (unicode?.[0] === 1 && unicode.length > 5 && u32(unicode, 1) === crc32(name, 0) >>> 0) return utf8(unicode, 5);
  // Many writers use UTF-8 without saying so.
  return decodeUtf8(name) ?? latin1(name).replace(/[\x80-\xff]/g, (char) => CP437[char.charCodeAt(0) - 0x80]);
}

/**
 * Only the directory at the end marks a symbolic link. So a link is told by its content, which is stored as it is:
 * a bare path. A file with such a content has no record to lose.
 */
async function isSymbolicLink(input: Lookahead, header: Uint8Array): Promise<boolean> {
  const size = compressedSize(header);
  if (u16(header, 8) !== STORED || size > MAX_LINK_SIZE || !(await input.need(size))) return false;
  return /^[^\0- <>"=]+$/.test(latin1(input.bytes, 0, size));
}

/** A member's bytes as they are stored. They end at a known offset, or else at a descriptor. */
class MemberData {
  /** Known once the data has been read. */
  crc: number | undefined;
  readonly #input: Lookahead;
  readonly #start: number;
  #end: number | undefined;
  #descriptorSize = 0;

  constructor(input: Lookahead, header: Uint8Array) {
    this.#input = input;
    this.#start = input.offset;
    if (u16(header, 6) & HAS_DESCRIPTOR) return;
    this.#end = input.offset + compressedSize(header);
    this.crc = u32(header, 14);
  }

  /** Goes on from wherever an earlier call was left. */
  async *read(): Chunks {
    const input = this.#input;
    while (this.#end === undefined) {
      const hasMore = await input.need(4 * DESCRIPTOR_SPAN);
      if (this.#findDescriptor(input.bytes.length - (hasMore ? DESCRIPTOR_SPAN : 0))) break;
      yield* readUntil(input, input.offset + input.bytes.length - (hasMore ? 2 * DESCRIPTOR_SPAN : 0));
      if (!hasMore) return yield CUT_MEMBER;
    }
    yield* readUntil(input, this.#end ?? 0);
  }

  async skip(): Promise<void> {
    for await (const _ of this.read());
    await this.#input.skip(this.#descriptorSize);
  }

  /** The data may hold any signature, but only its own descriptor gives the distance from its start. */
  #findDescriptor(limit: number): boolean {
    const { bytes, offset } = this.#input;
    for (let at = indexOf(bytes, PK); at >= 0 && at < limit; at = indexOf(bytes, PK, at + 1)) {
      const kind = kindAt(bytes, at);
      // Its sizes have 32 or 64 bits. It may lack its signature, and is then found from the record after it.
      const places: [start: number, crcAt: number, end: number][] = [];
      if (kind === DESCRIPTOR) places.push([at, at + 4, at + (RECORDS[kindAt(bytes, at + 24)] ? 24 : 16)]);
      else if (RECORDS[kind]) places.push([at - 20, at - 20, at], [at - 12, at - 12, at]);
      for (const [start, crcAt, end] of places) {
        if (start < 0 || crcAt + 8 > bytes.length) continue;
        if (u32(bytes, crcAt + 4) !== (offset + start - this.#start) % 2 ** 32) continue;
        [this.#end, this.crc, this.#descriptorSize] = [offset + start, u32(bytes, crcAt), end - start];
        return true;
      }
    }
    return false;
  }
}

async function* unpack(data: MemberData, flags: number, method: number, { inflateRaw, crc32 }: RawDeflate): Chunks {
  if (flags & IS_ENCRYPTED) throw new InputError("the member is encrypted; unpack it first, as with `unzip` or `7z x`");
  if (CODEC_METHODS.includes(method)) return yield* data.read();
  let crc = 0;
  if (method === STORED) {
    for await (const chunk of data.read()) {
      yield chunk;
      if ("cause" in chunk) return;
      crc = crc32(chunk, crc);
    }
  } else if (method === DEFLATE) {
    const inflated = yield* inflateRaw(new Lookahead(data.read()));
    if (inflated.damage) return yield { cause: `the member ${inflated.damage}` };
    crc = inflated.crc;
    // The descriptor may be yet to come.
    for await (const _ of data.read());
  } else throw new InputError(`zip compression method ${method} is not read; unpack it first, as with \`7z x\``);
  if (data.crc === undefined) yield CUT_MEMBER;
  else if (crc >>> 0 !== data.crc)
    yield { cause: "the member fails its checksum, so what was read from it may be wrong" };
}

/** The record at the start of the input, unless it is cut short. It is valid until the next read. */
async function readRecord(input: Lookahead): Promise<Uint8Array | undefined> {
  const [size, ...lengths] = RECORDS[kindAt(input.bytes, 0)];
  if (!(await input.need(size))) return undefined;
  const length = lengths.reduce((sum, at) => sum + u16(input.bytes, at), size);
  if (!(await input.need(length))) return undefined;
  const record = input.bytes.subarray(0, length);
  input.drop(length);
  return record;
}

export const readZip: ArchiveReader = async function* (input) {
  const deflate = await loadRawDeflate();
  // The mark of an archive that was meant to span several files.
  if ((await input.need(8)) && !RECORDS[kindAt(input.bytes, 0)] && kindAt(input.bytes, 4) === LOCAL_HEADER)
    input.drop(4);
  let [found, listed, kind] = [0, 0, 0];
  while (yield* skipToHeader(input, "zip", 4, findRecord)) {
    const record = await readRecord(input);
    kind = record ? kindAt(record, 0) : 0;
    if (!record) break;
    if (kind === DIRECTORY_ENTRY) listed++;
    if (kind !== LOCAL_HEADER) continue;
    found++;
    const path = nameOf(record, deflate).replaceAll("\\", "/");
    const [flags, method, data] = [u16(record, 6), u16(record, 8), new MemberData(input, record)];
    const isFile = !path.endsWith("/") && !(await isSymbolicLink(input, record));
    yield { path, read: isFile ? () => unpack(data, flags, method, deflate) : undefined };
    await data.skip();
  }
  if (kind !== END) yield { cause: "the zip archive is cut short" };
  else if (found !== listed)
    yield { cause: `the zip archive's directory lists ${listed} members, and it holds ${found}` };
};
