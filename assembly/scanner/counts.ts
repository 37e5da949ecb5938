// Counts relation types, authorities and parameter names as they are spelled, and groups by their keys.

import { NAME_END, NAME_START, REL_END, REL_START, TAPE, TARGET_END, TARGET_START } from "../../src/engine/tape";
import {
  AUTHORITY_KIND,
  CONDITION_COUNT,
  COUNT_INDEX,
  COUNT_SLOTS,
  ENTRY_COUNT,
  ENTRY_KIND,
  ENTRY_LENGTH,
  ENTRY_SLOT,
  ENTRY_WORDS,
  GROUP_KEYS,
  GROUP_KEYS_SIZE,
  GROUP_KIND,
  JOURNAL,
  JOURNAL_SIZE,
  OUTPUT,
  OUTPUT_LENGTH,
  PARAM_KIND,
  REL_KIND,
  TEMPLATE_COUNT,
  TEMPLATES,
} from "../../src/ingest/scanner/memory";
import { isHttp, TWO_SLASHES } from "../bytes";
import { afterScheme, authorityStart, base, baseLength, findSegmentEnd, mayHaveScheme } from "./base";
import { FAILS, PASSES, testLink, UNKNOWN } from "./conditions";
import { ANCHORED, hasLikeNames, LINK_SIZE, nextLink, PARAM_SIZE, relationEnd, word } from "./entries";
import { register, setRegister } from "./registers";
import { largestCell, nextTemplate, putRow } from "./rows";
import { copy, hash, isSame } from "./text";

/** Bounds what one record can add to the output. */
const MAX_RECORD_SIZE: usize = 16384;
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

let journalEnd: usize = 0;

/** Notes a count, to be added once the whole record is known to be ours. */
function note(kind: i32, start: usize, end: usize, times: i32): void {
  if (journalEnd < <usize>(JOURNAL + JOURNAL_SIZE)) v128.store(journalEnd, i32x4(kind, <i32>start, <i32>end, times));
  journalEnd += 16;
}

/** Counts the links of one record and returns their number, or -1 if the record is for the host. */
export function countLinks(tapeEnd: usize, record: u64, size: usize): i32 {
  if (size > MAX_RECORD_SIZE || largestCell(size) > <usize>GROUP_KEYS_SIZE / 2) return -1;
  const conditions = register(CONDITION_COUNT);
  let key = <usize>GROUP_KEYS;
  let links = 0;
  let relative = 0;
  journalEnd = JOURNAL;
  for (let link = <usize>TAPE; link < tapeEnd; link = nextLink(link)) {
    let times = 0;
    for (let rel = word(link, REL_START); rel < word(link, REL_END); rel = relationEnd(link, rel) + 1) {
      const relEnd = relationEnd(link, rel);
      const result =
        rel === relEnd ? FAILS : conditions === 0 ? PASSES : testLink(0, conditions, link, rel, relEnd, true);
      if (result === UNKNOWN) return -1;
      if (result === FAILS) continue;
      note(REL_KIND, rel, relEnd, 1);
      times++;
      for (let index = 0; index < <i32>register(TEMPLATE_COUNT); index++) {
        const end = putRow(
          key,
          GROUP_KEYS + GROUP_KEYS_SIZE / 2,
          index === 0 ? register(TEMPLATES) : nextTemplate,
          record,
          link,
          rel,
          relEnd,
        );
        if (end === 0) return -1;
        note(GROUP_KIND + index, key, end, 1);
        key = end;
      }
    }
    if (times === 0) continue;
    links += times;

    const target = word(link, TARGET_START);
    const end = word(link, TARGET_END);
    const rest = isHttp(target) ? authorityStart(target) - 2 : afterScheme(target, end);
    if ((rest === target && mayHaveScheme(target, end)) || hasLikeNames(link + LINK_SIZE, nextLink(link))) return -1;
    if (load<u16>(rest) === TWO_SLASHES) note(AUTHORITY_KIND, rest + 2, findSegmentEnd(rest + 2, end), times);
    else if (rest === target) relative += times;
    for (let param = link + LINK_SIZE; param < nextLink(link); param += PARAM_SIZE) {
      if (!(word(param, 0) & ANCHORED)) note(PARAM_KIND, word(param, NAME_START), word(param, NAME_END), times);
    }
  }
  if (relative > 0 && baseLength > 0) {
    note(AUTHORITY_KIND, authorityStart(base), findSegmentEnd(authorityStart(base), base + baseLength), relative);
  }
  if (journalEnd > <usize>(JOURNAL + JOURNAL_SIZE)) return -1;
  for (let each = <usize>JOURNAL; each < journalEnd; each += 16)
    count(<i32>word(each, 0), word(each, 1), word(each, 2), <u32>word(each, 3));
  return links;
}

/** Forgets the entries, once the host has read them. */
export function clearCounts(length: usize): void {
  const end = <usize>OUTPUT + length;
  for (let entry = <usize>OUTPUT; entry < end; entry += (ENTRY_SIZE + word(entry, ENTRY_LENGTH) + 3) & ~3) {
    store<u32>(word(entry, ENTRY_SLOT), 0);
  }
}
