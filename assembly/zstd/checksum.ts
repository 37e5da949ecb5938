// XXH64 with the seed 0, whose low half is a frame's checksum.

const PRIME_1: u64 = 0x9e3779b185ebca87;
const PRIME_2: u64 = 0xc2b2ae3d27d4eb4f;
const PRIME_3: u64 = 0x165667b19e3779f9;
const PRIME_4: u64 = 0x85ebca77c2b2ae63;
const PRIME_5: u64 = 0x27d4eb2f165667c5;

const STRIPE: usize = 32;
const LANES = memory.data(32, 8);
/** The bytes that have not filled a stripe yet. */
const PENDING = memory.data(32, 8);

let length: u64 = 0;

export function resetChecksum(): void {
  length = 0;
  store<u64>(LANES, PRIME_1 + PRIME_2);
  store<u64>(LANES, PRIME_2, 8);
  store<u64>(LANES, 0, 16);
  store<u64>(LANES, 0 - PRIME_1, 24);
}

function mix(lane: u64, word: u64): u64 {
  return rotl<u64>(lane + word * PRIME_2, 31) * PRIME_1;
}

/** Returns the end of the last whole stripe. */
function addStripes(start: usize, end: usize): usize {
  let a = load<u64>(LANES);
  let b = load<u64>(LANES, 8);
  let c = load<u64>(LANES, 16);
  let d = load<u64>(LANES, 24);
  let at = start;
  for (; at + STRIPE <= end; at += STRIPE) {
    a = mix(a, load<u64>(at, 0, 1));
    b = mix(b, load<u64>(at, 8, 1));
    c = mix(c, load<u64>(at, 16, 1));
    d = mix(d, load<u64>(at, 24, 1));
  }
  store<u64>(LANES, a);
  store<u64>(LANES, b, 8);
  store<u64>(LANES, c, 16);
  store<u64>(LANES, d, 24);
  return at;
}

export function addToChecksum(start: usize, end: usize): void {
  const pending = <usize>length % STRIPE;
  const taken = min(STRIPE - pending, end - start);
  length += end - start;
  memory.copy(PENDING + pending, start, taken);
  if (pending + taken < STRIPE) return;
  addStripes(PENDING, PENDING + STRIPE);
  const rest = addStripes(start + taken, end);
  memory.copy(PENDING, rest, end - rest);
}

function mergeLanes(): u64 {
  let hash =
    rotl<u64>(load<u64>(LANES), 1) +
    rotl<u64>(load<u64>(LANES, 8), 7) +
    rotl<u64>(load<u64>(LANES, 16), 12) +
    rotl<u64>(load<u64>(LANES, 24), 18);
  for (let at = LANES; at < LANES + STRIPE; at += 8) hash = (hash ^ mix(0, load<u64>(at))) * PRIME_1 + PRIME_4;
  return hash;
}

export function checksum(): u32 {
  let hash = (length >= <u64>STRIPE ? mergeLanes() : PRIME_5) + length;
  const end = PENDING + (<usize>length % STRIPE);
  let at = PENDING;
  for (; at + 8 <= end; at += 8) hash = rotl<u64>(hash ^ mix(0, load<u64>(at)), 27) * PRIME_1 + PRIME_4;
  for (; at + 4 <= end; at += 4) hash = rotl<u64>(hash ^ (<u64>load<u32>(at) * PRIME_1), 23) * PRIME_2 + PRIME_3;
  for (; at < end; at++) hash = rotl<u64>(hash ^ (<u64>load<u8>(at) * PRIME_5), 11) * PRIME_1;
  hash = (hash ^ (hash >> 33)) * PRIME_2;
  hash = (hash ^ (hash >> 29)) * PRIME_3;
  return <u32>(hash ^ (hash >> 32));
}
