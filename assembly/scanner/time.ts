// Times as milliseconds since 1970. src/ingest/time.ts defines the answers, and gets every other form.

import { byteAt, COLON, COMMA, DASH, DOT, isDigit, isUpper, OPEN_BRACKET, PLUS, SLASH, SPACE } from "../bytes";

export const NO_TIME: i64 = -1;
/** A time that only the host can read. */
export const ODD_TIME: i64 = -2;

const DAY = 86400000;
/** The names of the months, each in a word. */
const MONTHS = memory.data<u32>([
  0x6e614a, 0x626546, 0x72614d, 0x727041, 0x79614d, 0x6e754a, 0x6c754a, 0x677541, 0x706553, 0x74634f, 0x766f4e,
  0x636544,
]);
/** From 1 March of the year 0 to 1970. */
const EPOCH_DAYS: u32 = 719468;

/** Negative unless both are digits. */
function twoDigits(at: usize): i32 {
  return isDigit(byteAt(at)) && isDigit(byteAt(at + 1)) ? byteAt(at) * 10 + byteAt(at + 1) - 0x30 * 11 : -10000;
}

function fourDigits(at: usize): i32 {
  return twoDigits(at) * 100 + twoDigits(at + 2);
}

/** Years start in March here, which puts a leap day last. */
function daysSinceEpoch(year: u32, month: u32, day: u32): u32 {
  const years = year - <u32>(month < 3);
  return (
    years * 365 + years / 4 - years / 100 + years / 400 + (153 * ((month + 9) % 12) + 2) / 5 + day - 1 - EPOCH_DAYS
  );
}

function parseUnixTime(start: usize, end: usize): i64 {
  let point = start;
  while (isDigit(byteAt(point))) point++;
  const length = point - start;
  if (
    length < 9 ||
    length > 19 ||
    length % 3 === 2 ||
    (length === 12 && byteAt(start) === 0x32) ||
    byteAt(start) === 0x30 ||
    (point < end && (byteAt(point) !== DOT || point + 1 === end))
  )
    return ODD_TIME;
  const digits: usize = 12 + (length % 3);
  let time: i64 = 0;
  let count: usize = 0;
  let nines: usize = 0;
  for (let at = start; at < end; at++) {
    if (at === point) continue;
    if (!isDigit(byteAt(at))) return ODD_TIME;
    if (count++ < digits) time = time * 10 + (byteAt(at) - 0x30);
    else if (count <= digits + 3 && byteAt(at) === 0x39) nines++;
  }
  for (; count < digits; count++) time *= 10;
  // As a JSON number it may round up to the next millisecond.
  return nines === 3 ? ODD_TIME : time;
}

/** "GET ", "PUT " and "POST" */
const METHODS = memory.data<u32>([0x20544547, 0x20545550, 0x54534f50]);

/** Whether a word such as CET or PM may stand at `at`. */
function mayBeZoneOrHalf(at: usize): bool {
  let end = at;
  while (end < at + 6 && isUpper(byteAt(end) & ~0x20)) end++;
  if (end === at || end === at + 6) return false;
  if (end === at + 1) return byteAt(end) === DOT;
  for (let index = 0; index < 3; index++) if (load<u32>(at) === load<u32>(METHODS + index * 4)) return false;
  const last = byteAt(end - 1) | 0x20;
  return last === 0x74 || last === 0x63 || last === 0x6b || last === 0x6d;
}

/** Reads the clock at `at`, with its fraction and zone. */
function parseClock(year: i32, month: i32, day: i32, at: usize): i64 {
  const hour = twoDigits(at);
  const minute = twoDigits(at + 3);
  const second = twoDigits(at + 6);
  if (
    <u32>(year - 1971) > 8000 ||
    <u32>(month - 1) > 11 ||
    day < 1 ||
    <u32>hour > 23 ||
    <u32>minute > 59 ||
    <u32>second > 59
  )
    return ODD_TIME;
  const days = daysSinceEpoch(year, month, day);
  if (byteAt(at + 2) !== COLON || byteAt(at + 5) !== COLON) return ODD_TIME;
  if (day > 28 && days >= daysSinceEpoch(year + month / 12, (month % 12) + 1, 1)) return ODD_TIME;

  at += 8;
  let milliseconds = 0;
  if ((byteAt(at) === DOT || byteAt(at) === COMMA) && isDigit(byteAt(at + 1))) {
    const last = ++at + 9;
    for (let worth = 100; isDigit(byteAt(at)); worth /= 10) milliseconds += worth * (byteAt(at++) - 0x30);
    if (at > last) return ODD_TIME;
  }
  if (byteAt(at) === SPACE) at++;
  if (mayBeZoneOrHalf(at)) return ODD_TIME;
  let zone = 0;
  if ((byteAt(at) === PLUS || byteAt(at) === DASH) && isDigit(byteAt(at + 1))) {
    const minutes = at + 3 + <usize>(byteAt(at + 3) === COLON);
    zone = twoDigits(at + 1) * 60 + twoDigits(minutes);
    if (<u32>twoDigits(at + 1) > 23 || <u32>twoDigits(minutes) > 59 || isDigit(byteAt(minutes + 2))) return ODD_TIME;
    if (byteAt(at) === DASH) zone = -zone;
  }
  return <i64>days * DAY + ((hour * 60 + minute - zone) * 60 + second) * 1000 + milliseconds;
}

/** A Unix time, ISO 8601 or the common log format. The last two may go on past `end`. */
export function parseTime(start: usize, end: usize): i64 {
  const at = start + <usize>(byteAt(start) === OPEN_BRACKET);
  if (byteAt(at + 4) === DASH && byteAt(at + 7) === DASH && (byteAt(at + 10) === 0x54 || byteAt(at + 10) === SPACE)) {
    return parseClock(fourDigits(at), twoDigits(at + 5), twoDigits(at + 8), at + 11);
  }
  if (byteAt(at + 2) !== SLASH || byteAt(at + 6) !== SLASH || byteAt(at + 11) !== COLON)
    return parseUnixTime(start, end);
  let month = 0;
  while (month < 12 && load<u32>(MONTHS + month * 4) !== (load<u32>(at + 3) & 0xffffff)) month++;
  return parseClock(fourDigits(at + 7), month + 1, twoDigits(at), at + 12);
}

function putTwo(out: usize, number: u32, after: u32): void {
  store<u32>(out, 0x3030 | (number / 10) | ((number % 10) << 8) | (after << 16));
}

/** Writes the 24 bytes of `2026-03-02T01:30:00.000Z`. */
export function putTime(out: usize, time: i64): void {
  const days = <u32>(time / DAY) + EPOCH_DAYS;
  const dayOfEra = days % 146097;
  const yearOfEra = (dayOfEra - dayOfEra / 1460 + dayOfEra / 36524 - dayOfEra / 146096) / 365;
  const dayOfYear = dayOfEra - (yearOfEra * 365 + yearOfEra / 4 - yearOfEra / 100);
  const months = (5 * dayOfYear + 2) / 153;
  const year = (days / 146097) * 400 + yearOfEra + <u32>(months >= 10);
  const clock = <u32>(time % DAY);
  putTwo(out, year / 100, 0);
  putTwo(out + 2, year % 100, DASH);
  putTwo(out + 5, ((months + 2) % 12) + 1, DASH);
  putTwo(out + 8, dayOfYear - (153 * months + 2) / 5 + 1, 0x54);
  putTwo(out + 11, clock / 3600000, COLON);
  putTwo(out + 14, (clock / 60000) % 60, COLON);
  putTwo(out + 17, (clock / 1000) % 60, DOT);
  putTwo(out + 20, (clock % 1000) / 10, 0x5a30 | (clock % 10));
}
