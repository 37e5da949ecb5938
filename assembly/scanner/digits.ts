/** The eight decimal digits of a number below 10^8, as bytes from 0 to 9, first digit lowest. */
function digitsOf(number: u32): u64 {
  const halves = <u64>(number / 10000) | ((<u64>(number % 10000)) << 32);
  const hundreds = ((halves * 10486) >> 20) & 0x0000007f0000007f;
  const pairs = ((halves - hundreds * 100) << 16) | hundreds;
  const tens = ((pairs * 103) >> 10) & 0x000f000f000f000f;
  return ((pairs - tens * 10) << 8) | tens;
}

function putDigits(out: usize, digits: u64, zeroBits: u64): usize {
  store<u64>(out, (digits | 0x3030303030303030) >> zeroBits);
  return out + 8 - <usize>(zeroBits >> 3);
}

/** Writes a number from 1 to 10^16 - 1, and returns its end. */
export function putNumber(out: usize, number: u64): usize {
  const isLong = number >= 100000000;
  const digits = digitsOf(<u32>(isLong ? number / 100000000 : number));
  out = putDigits(out, digits, ctz(digits) & 56);
  return isLong ? putDigits(out, digitsOf(<u32>(number % 100000000)), 0) : out;
}
