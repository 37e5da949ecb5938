// Finds a relation type in the table that src/engine/common-rels.ts writes, so that the host need not make a string.

import { COMMON_REL_SHIFT, COMMON_REL_SLOTS, COMMON_RELS } from "../../src/engine/tape";
import { byteAt, equal } from "../bytes";

/** asconfig.json sets it for the modules whose host writes the table. */
const HAS_TABLE = isDefined(WITH_COMMON_RELS);

/** The link flags that name the span's slot, or 0. It has no branch, since relation types come mixed. */
export function commonRelFlags(start: usize, end: usize): i32 {
  if (!HAS_TABLE) return 0;
  const length = <u32>(end - start);
  const slot = (byteAt(start) + byteAt(end - 1) + length * 9) & (COMMON_REL_SLOTS - 1);
  const name = v128.load(slot << 4, COMMON_RELS);
  // The first difference must be where the name's padding starts, and the span ends.
  const sameLength = <u32>ctz(~i8x16.bitmask(i8x16.eq(name, v128.load(start))));
  const nameLength = <u32>ctz(i8x16.bitmask(equal(name, 0)));
  return select<i32>(slot << COMMON_REL_SHIFT, 0, ((sameLength ^ length) | (nameLength ^ length)) === 0);
}
