const SLOTS = 256;

/** For names and relation types, which recur: looking one up is faster than checking it again. */
export function remembering<Written>(write: (text: string) => Written): (text: string) => Written {
  const known = new Map<string, [text: string, written: Written]>();
  // The length and first letter tell most of them apart, in a third of the time of a `Map`.
  const recent = new Array<[text: string, written: Written] | undefined>(SLOTS);
  return (text) => {
    const slot = text ? (text.length * 37 + text.charCodeAt(0)) & (SLOTS - 1) : 0;
    let entry = recent[slot];
    // With `?.`, V8 would compare values of any type.
    if (!entry || entry[0] !== text) {
      entry = known.get(text) ?? [text, write(text)];
      if (known.size > SLOTS) known.clear();
      known.set(text, entry);
      recent[slot] = entry;
    }
    return entry[1];
  };
}
