// Text in quotes, with backslashes for escapes.

/** The quote that closes a field whose text starts at `at`, or the end of the line. */
export function findClosingQuote(line: string, at: number): number {
  for (let quote = line.indexOf('"', at); quote >= 0; quote = line.indexOf('"', quote + 1)) {
    let before = quote;
    while (before > at && line[before - 1] === "\\") before--;
    if ((quote - before) % 2 === 0) return quote;
  }
  return line.length;
}

/** Whether a place in the line lies between two quotes. */
export function isQuoted(line: string, place: number): boolean {
  for (let open = findClosingQuote(line, 0); open < place; ) {
    const close = findClosingQuote(line, open + 1);
    if (close >= place) return true;
    open = findClosingQuote(line, close + 1);
  }
  return false;
}
