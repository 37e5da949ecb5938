// Counts relation types, authorities and parameter names as they are spelled. The host folds case.

import { NAME_END, NAME_START, REL_END, REL_START, TAPE, TARGET_END, TARGET_START } from "../../src/engine/tape";
import {
  AUTHORITY_KIND,
  COUNT_INDEX,
  COUNT_SLOTS,
  ENTRY_COUNT,
  ENTRY_KIND,
  ENTRY_LENGTH,
  ENTRY_SLOT,
  ENTRY_WORDS,
  OUTPUT,
  OUTPUT_LENGTH,
  PARAM_KIND,
  REL_KIND,
} from "../../src/ingest/scanner/memory";
import { isHttp } from "../bytes";
import { afterScheme, authorityStart, base, baseLength, findSegmentEnd, mayHaveScheme } from "./base";
import { ANCHORED, hasLikeNames, isWanted, LINK_SIZE, nextLink, PARAM_SIZE, relationEnd, word } from "./entries";
import { register, setRegister } from "./registers";
import { copy, hash, isSame } from "./text";

/** Bounds what one record can add to the output. */
const MAX_RECORD_SIZE: usize = 16384;
const TWO_SLASHES: u16 = 0x2f2f;
const MAX_PROBES = 8;
const ENTRY_SIZE: usize = ENTRY_WORDS * 4;

function count(kind: i32, start: usize, end: usize, times: u32): void {
  const length = end - start;
  const first = hash(start, length, kind);
  let slot: usize = 0;
  for (let probe = 0; probe < MAX_PROBES; probe++) {
    slot = <usize>COUNT_INDEX + ((first + probe) & (COUNT_SLOTS - 1)) * 4;
    const entry = <usize>load<u32>(slot);
    if (entry === 0) break;
    if (
      word(entry, ENTRY_LENGTH) === length &&
      word(entry, ENTRY_KIND) === <usize>kind &&
      isSame(entry + ENTRY_SIZE, start, length)
    ) {
      store<u32>(entry, word(entry, ENTRY_COUNT) + times, ENTRY_COUNT * 4);
      return;
    }
  }
  // In a crowd this takes over a slot. The entry that loses it stays, and the host adds them up.
  const entry = <usize>OUTPUT + register(OUTPUT_LENGTH);
  store<u32>(slot, entry);
  store<u32>(entry, times, ENTRY_COUNT * 4);
  store<u32>(entry, kind, ENTRY_KIND * 4);
  store<u32>(entry, length, ENTRY_LENGTH * 4);
  store<u32>(entry, slot, ENTRY_SLOT * 4);
  setRegister(OUTPUT_LENGTH, ((copy(entry + ENTRY_SIZE, start, length) + 3) & ~3) - OUTPUT);
}

/** Counts the links of one record and returns their number, or -1 if the record is for the host. */
export function countLinks(tapeEnd: usize, size: usize): i32 {
  if (size > MAX_RECORD_SIZE || baseLength > MAX_RECORD_SIZE) return -1;
  for (let link = <usize>TAPE; link < tapeEnd; link = nextLink(link)) {
    const target = word(link, TARGET_START);
    const end = word(link, TARGET_END);
    if (!isHttp(target) && mayHaveScheme(target, end) && afterScheme(target, end) === target) return -1;
    if (hasLikeNames(link + LINK_SIZE, nextLink(link))) return -1;
  }

  let links = 0;
  let relative = 0;
  for (let link = <usize>TAPE; link < tapeEnd; link = nextLink(link)) {
    let times = 0;
    for (let rel = word(link, REL_START); rel < word(link, REL_END); ) {
      const relEnd = relationEnd(link, rel);
      if (isWanted(rel, relEnd)) {
        count(REL_KIND, rel, relEnd, 1);
        times++;
      }
      rel = relEnd + 1;
    }
    if (times === 0) continue;
    links += times;

    const target = word(link, TARGET_START);
    const end = word(link, TARGET_END);
    const rest = isHttp(target) ? authorityStart(target) - 2 : afterScheme(target, end);
    if (load<u16>(rest) === TWO_SLASHES) count(AUTHORITY_KIND, rest + 2, findSegmentEnd(rest + 2, end), times);
    else if (rest === target) relative += times;
    for (let param = link + LINK_SIZE; param < nextLink(link); param += PARAM_SIZE) {
      if (!(word(param, 0) & ANCHORED)) count(PARAM_KIND, word(param, NAME_START), word(param, NAME_END), times);
    }
  }
  if (relative > 0 && baseLength > 0) {
    count(AUTHORITY_KIND, authorityStart(base), findSegmentEnd(authorityStart(base), base + baseLength), relative);
  }
  return links;
}

/** Forgets the entries, once the host has read them. */
export function clearCounts(): void {
  const end = <usize>OUTPUT + register(OUTPUT_LENGTH);
  for (let entry = <usize>OUTPUT; entry < end; entry += (ENTRY_SIZE + word(entry, ENTRY_LENGTH) + 3) & ~3) {
    store<u32>(word(entry, ENTRY_SLOT), 0);
  }
  setRegister(OUTPUT_LENGTH, 0);
}
