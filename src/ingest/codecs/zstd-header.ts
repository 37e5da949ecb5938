// The header of a Zstandard frame (RFC 8878, section 3.1.1.1).

import { readNumber } from "./members.ts";

export const BLOCK_HEADER = 3;
/** The magic number, and the flags that tell the header's length. */
export const MIN_HEADER = 5;

const [CHECKSUM_FLAG, RESERVED_FLAG, SINGLE_SEGMENT_FLAG] = [4, 8, 32];

export interface FrameHeader {
  readonly length: number;
  readonly window: number;
  /** Of the content, if the frame tells. */
  readonly size: number | undefined;
  /** 0 if it names none. */
  readonly dictionaryId: number;
  readonly checksumLength: number;
  readonly hasReservedFlag: boolean;
}

/** Its `length` is right even if the bytes are fewer. */
export function parseHeader(bytes: Uint8Array): FrameHeader {
  const flags = bytes[4];
  const isSingle = (flags & SINGLE_SEGMENT_FLAG) !== 0;
  const dictionaryAt = isSingle ? 5 : 6;
  const sizeAt = dictionaryAt + [0, 1, 2, 4][flags & 3];
  const sizeLength = [isSingle ? 1 : 0, 2, 4, 8][flags >> 6];
  const size = readNumber(bytes, sizeAt, sizeLength) + (sizeLength === 2 ? 256 : 0);
  return {
    length: sizeAt + sizeLength,
    window: isSingle ? size : 2 ** (7 + (bytes[5] >> 3)) * (8 + (bytes[5] & 7)),
    size: sizeLength > 0 ? size : undefined,
    dictionaryId: readNumber(bytes, dictionaryAt, sizeAt - dictionaryAt),
    checksumLength: flags & CHECKSUM_FLAG ? 4 : 0,
    hasReservedFlag: (flags & RESERVED_FLAG) !== 0,
  };
}
