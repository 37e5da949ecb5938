/** The most names that one table keeps. */
export const MAX_NAMES = 50_000;
/** The most characters that its names may have together while a file is counted. */
export const MAX_TEXT = 4_000_000;
/** A longer name is counted under its first characters. */
export const MAX_NAME_LENGTH = 256;

export const shortName = (name: string): string =>
  name.length > MAX_NAME_LENGTH ? `${name.slice(0, MAX_NAME_LENGTH)}…` : name;

/**
 * Counts names in bounded memory. When full it forgets the rarer half, so frequent names stay,
 * and `error` says by how much any count, also that of an absent name, may be too low.
 */
export class Tally {
  error = 0;
  #counts = new Map<string, { count: number }>();
  #textLength = 0;

  add(name: string, count: number, maxText = MAX_TEXT): void {
    const known = this.#counts.get(name);
    if (known) {
      known.count += count;
      return;
    }
    if (this.#counts.size >= MAX_NAMES || this.#textLength > maxText) this.#prune();
    this.#textLength += name.length;
    // A copy, because a substring would keep its whole line alive.
    this.#counts.set(` ${name}`.slice(1), { count });
  }

  /** By falling count, then by name. */
  sorted(): [name: string, count: number][] {
    return Array.from(this.#counts, ([name, { count }]): [string, number] => [name, count]).sort(
      ([a, first], [b, second]) => second - first || (a < b ? -1 : 1),
    );
  }

  /** In that order, in a record without a prototype. */
  toRecord(): Record<string, number> {
    const record: Record<string, number> = Object.create(null);
    for (const [name, count] of this.sorted()) record[name] = count;
    return record;
  }

  #prune(): void {
    const counts = Float64Array.from(this.#counts.values(), ({ count }) => count).sort();
    const median = counts[counts.length >> 1];
    for (const [name, { count }] of this.#counts) {
      if (count > median) continue;
      this.#counts.delete(name);
      this.#textLength -= name.length;
    }
    this.error += median;
  }
}
