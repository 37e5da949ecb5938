// Decodes the blocks of a Zstandard frame (RFC 8878). src/ingest/codecs/zstd-module.ts is the host's side.
//
// No access leaves the memory, whatever the input: a header is read at most a few hundred bytes past its block, a
// bit stream a bounded way before it, and each length and offset is checked before it is used.

import { addToChecksum, resetChecksum } from "./checksum";
import { forgetTree, literalsEnd, literalsStart, readLiterals, readTree, slowLiterals } from "./literals";
import { CORRUPT, DICTIONARY, INPUT } from "./memory";
import { decodeBatch, forgetTables, readTables, sequencesLeft, slowSequences, startSequences } from "./sequences";
import {
  append,
  appendLiterals,
  blockStart,
  execute,
  fill,
  openWindow,
  output,
  startBlock,
  useLiterals,
  useOffsets,
} from "./window";

export { checksum } from "./checksum";

enum Block {
  Raw,
  Run,
  Compressed,
}

/** What `startFrame` returns. */
enum Start {
  Ready,
  WrongDictionary,
  NoMemory,
}

const FIRST_OFFSETS = memory.data<u32>([1, 4, 8]);
/** Its magic number and its identifier. */
const DICTIONARY_HEADER: usize = 8;
const OFFSETS_SIZE: usize = 12;

let dictionaryEnd = DICTIONARY;
let hasChecksum = false;

function growTo(end: usize): bool {
  const pages = <i32>(end >> 16) + 1 - memory.size();
  return pages <= 0 || memory.grow(pages) >= 0;
}

/** Where the host must write each block, without its header. */
export function input(): usize {
  return INPUT;
}

/** Where the host must write the dictionary of the next frames, or 0 if there is no memory. */
export function reserveDictionary(length: usize): usize {
  if (!growTo(DICTIONARY + length + 1024)) return 0;
  dictionaryEnd = DICTIONARY + length;
  return DICTIONARY;
}

/** Section 5. Returns the start of its content. */
function readDictionary(): usize {
  let at = readTree(DICTIONARY + DICTIONARY_HEADER, dictionaryEnd);
  if (at !== CORRUPT) at = readTables(at, dictionaryEnd);
  if (at === CORRUPT || at + OFFSETS_SIZE > dictionaryEnd) return CORRUPT;
  useOffsets(at);
  return at + OFFSETS_SIZE;
}

export function startFrame(windowSize: usize, withChecksum: bool): Start {
  hasChecksum = withChecksum;
  resetChecksum();
  forgetTree();
  forgetTables();
  useOffsets(FIRST_OFFSETS);
  const content = dictionaryEnd > DICTIONARY ? readDictionary() : dictionaryEnd;
  if (content === CORRUPT) return Start.WrongDictionary;
  return growTo(openWindow(windowSize, content, dictionaryEnd)) ? Start.Ready : Start.NoMemory;
}

function decompress(end: usize): bool {
  const sequences = readLiterals(INPUT, end);
  if (sequences === CORRUPT || !startSequences(sequences, end)) return false;
  useLiterals(literalsStart);
  while (sequencesLeft > 0) {
    const batchEnd = decodeBatch();
    if (batchEnd === CORRUPT || !execute(batchEnd)) return false;
  }
  return appendLiterals(literalsEnd);
}

/** `size` is as the block's header gives it, and at most `MAX_BLOCK`. Returns where the output starts, or 0. */
export function decodeBlock(type: Block, size: usize): usize {
  startBlock();
  if (type === Block.Raw) append(INPUT, size);
  else if (type === Block.Run) fill(load<u8>(INPUT), size);
  else if (type !== Block.Compressed || !decompress(INPUT + size)) return CORRUPT;
  if (hasChecksum) addToChecksum(blockStart, output);
  return blockStart;
}

export function outputEnd(): usize {
  return output;
}

/** For tests of the fast paths. */
export function countSlowSymbols(): u32 {
  return slowLiterals + slowSequences;
}
