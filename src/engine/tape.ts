// The tape's layout, shared by the host and the kernel: plain integer constants only, so that
// AssemblyScript can import this file. docs/architecture.md walks through an example.

/** A link-value: flags, target span, span of its first `rel`, count of the parameters that follow. */
export const LINK_WORDS = 6;
export const TARGET_START = 1;
export const TARGET_END = 2;
export const REL_START = 3;
export const REL_END = 4;
export const PARAM_COUNT = 5;

/** A parameter: flags, name span, value span. */
export const PARAM_WORDS = 5;
export const NAME_START = 1;
export const NAME_END = 2;
export const VALUE_START = 3;
export const VALUE_END = 4;

/** A line, on a tape of many values: flags, line index, span, count of the words that follow. */
export const LINE_WORDS = 5;
export const LINE_INDEX = 1;
export const LINE_START = 2;
export const LINE_END = 3;
export const LINE_SIZE = 4;

// Flags of a parameter. On a link-value they speak of its `rel`.
export const VALUELESS = 1;
export const ESCAPED = 2;
/** Holds a line break. On a link-value, the target may hold one too. */
export const FOLDED = 4;
/** The name, or the `rel` value, may need lowercasing or splitting. */
export const MIXED = 8;
export const HAS_REL = 16;

// Hints that only the kernel gives. Their absence costs time and never changes a result.
/** The target is an HTTP URI without dot segments, so no base changes it. */
export const RESOLVED = 32;
/** The target, or the parameter's value, is printable ASCII without `"` or `\`. From the tokenizer, a target also has no space. */
export const VERBATIM = 64;
/** The flags of a link-value, shifted by this, are the slot of its `rel` among the common relation types, or 0. */
export const COMMON_REL_SHIFT = 8;

// Flags of a line.
/** The kernel left the value to the host, and wrote no entries for it. */
export const IRREGULAR = 1;
export const NON_ASCII = 2;
/** Well-formed, but only the builder can tell its links: a missing, repeated or odd `rel`, or too many parameters. */
export const UNUSUAL = 4;
/** Has an anchor or a starred name. */
export const SPECIAL_NAMES = 8;

// The problems that the kernel can repair, in the order of their counts.
export const EMPTY_PARAMETER = 0;
export const MISSING_SEMICOLON = 1;
export const MISSING_COMMA = 2;
export const MISSING_BRACKETS = 3;
export const SINGLE_QUOTES = 4;
export const STRAY_QUOTE = 5;
export const UNQUOTED_VALUE = 6;
export const REPAIR_KINDS = 7;

export const MAX_RELS = 64;
export const MAX_PARAMS = 1024;

// The kernel's memory, in bytes. Its own tables lie below WINDOW.
export const WINDOW = 4096;
export const WINDOW_SIZE = 262144;
/** Room for the closing line feed and for the 64 bytes that a search may load from there. */
export const PADDING = 64;
export const TAPE = WINDOW + WINDOW_SIZE + PADDING;
export const TAPE_WORDS = 131072;
/** After the tape, the bulk module marks each byte of the window with one bit. */
export const MARKS = TAPE + TAPE_WORDS * 4;
/** The host's table of common relation types: sixteen bytes for each slot, padded with zeros. */
export const COMMON_RELS = MARKS + WINDOW_SIZE / 8 + PADDING;
export const COMMON_REL_SLOTS = 128;
