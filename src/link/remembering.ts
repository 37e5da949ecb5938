const SLOTS = 256;

/** For names and relation types, which recur: looking one up is faster than checking it again. */
export function remembering<Written>(write: (text: string) => Written): (text: string) => Written {
  const recent = new Array<[text: string, written: Written] | undefined>(SLOTS);
  return (text) => {
    // The length and the outer letters tell most of them apart, in a third of the time of a `Map`.
    const slot = text
      ? (text.length * 37 + text.charCodeAt(0) * 5 + text.charCodeAt(text.length - 1)) & (SLOTS - 1)
      : 0;
    let entry = recent[slot];
    // With `?.`, V8 would compare values of any type.
    if (!entry || entry[0] !== text) {
      entry = [text, write(text)];
      recent[slot] = entry;
    }
    return entry[1];
  };
}
