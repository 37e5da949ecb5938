// Where the decoder's buffers lie. Its tables come before them, and the dictionary and the window after.

export const MAX_BLOCK: usize = 128 << 10;
/** A copy may read and write this much past its end. */
export const PADDING: usize = 128;

export const LITERALS: usize = 64 << 10;
/** A corrupt stream is read backward past its start before that is noticed, by less than lies before this. */
export const INPUT: usize = 256 << 10;
export const DICTIONARY: usize = INPUT + MAX_BLOCK + 1024;

/** What a function returns in place of the address after what it has read. */
export const CORRUPT: usize = 0;
