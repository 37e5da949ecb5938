import { byteAt, DASH, endsLine, HASH, LESS } from "../bytes";

/** Whether the line at `at` is empty, `-` or a comment. The host judges padded ones. */
export function holdsNoValue(at: usize): bool {
  if (byteAt(at) === LESS) return false;
  return byteAt(at) === HASH || endsLine(byteAt(at) === DASH ? at + 1 : at);
}
