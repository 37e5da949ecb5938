// The scanner module's memory and protocol, shared with the kernel: plain integer constants only.
// It imports nothing, because AssemblyScript cannot follow a ".ts" specifier.

const MIB = 1048576;
const PADDING = 64;

/** The window and the tape of src/engine/tape.ts lie below. */
export const REGISTERS = MIB;
/** The capacity of each of the next four texts. */
export const TEXT_SIZE = 8192;
/** The steps of a row's template, and the fixed text that they point to. */
export const ROW_STEPS = REGISTERS + 256;
export const ROW_TEXT = ROW_STEPS + 256;
/** The wanted relation types, in lowercase, each followed by a space. */
export const WANTED_RELS = ROW_TEXT + TEXT_SIZE + PADDING;
/** The user's base, without its fragment, and a line feed. */
export const USER_BASE = WANTED_RELS + TEXT_SIZE + PADDING;
/** The line's request URL or path. The room before it takes the user's origin. */
export const URL_TEXT = USER_BASE + 2 * TEXT_SIZE + PADDING;
/** The line's field values with escapes undone, each followed by a line feed. */
export const VALUES = URL_TEXT + MIB;
/** The line's starred values, decoded. */
export const DECODED = VALUES + MIB / 2;
export const KEY_TABLE = VALUES + MIB;
export const KEY_TABLE_SIZE = 65536;
export const COUNT_INDEX = KEY_TABLE + KEY_TABLE_SIZE;
export const COUNT_SLOTS = 32768;
/** Rows, or count entries. */
export const OUTPUT = COUNT_INDEX + COUNT_SLOTS * 4;
export const OUTPUT_SIZE = 2 * MIB;
/** Past this much output, the kernel asks the host to take it before the next line. */
export const OUTPUT_MARK = 262144;
/** The host may read a file's chunks to here, which spares copying their lines to the window. */
export const INPUT = OUTPUT + OUTPUT_SIZE + PADDING;
/** Enough for a thread's piece, the byte before it, and the usual rest of its last line. */
export const INPUT_SIZE = MIB + 8192;

// Registers, as indexes of 32-bit words. The host sets these:
export const FORMAT = 0;
export const MODE = 1;
export const ROW_STYLE = 2;
export const WANTED_LENGTH = 3;
export const BASE_LENGTH = 4;
export const ORIGIN_LENGTH = 5;
/** For access logs: the usual number of quoted fields, and masks of what each is known to hold. */
export const FIELD_COUNT = 6;
export const LINK_FIELDS = 7;
export const TEXT_FIELDS = 8;
/** For JSON: 1 if only a line that holds the word "link" can hold the field. */
export const NEEDS_WORD = 9;
export const END = 10;
// Both sides move these:
export const AT = 11;
export const OUTPUT_LENGTH = 12;
/** Lines of the window that were passed, the one handed over among them. */
export const LINES = 13;
/** Values and links that the kernel wrote or counted itself. */
export const VALUE_COUNT = 14;
export const LINK_COUNT = 15;
// The kernel sets these when it hands something over:
export const SPAN_START = 16;
export const SPAN_END = 17;
export const URL_LENGTH = 18;
export const KEY_SCOPE = 19;
/** 1 if the span is one irregular value in ASCII, whose tape from the host's tokenizer `adopt` would take. */
export const WANTS_TAPE = 20;
/** The host sets it to 1 once it needs no more places of faults. The kernel then mends what it can. */
export const MAY_MEND = 21;
/** The first of the counts of mended faults, one for each kind in src/engine/tape.ts. */
export const FAULT_COUNTS = 22;

// Formats.
export const BARE_LINES = 0;
export const ACCESS_LOG = 1;
export const JSON_LINES = 2;

// Modes: how far the kernel takes a line that may hold the field.
export const FIND_LINES = 0;
export const FIND_VALUES = 1;
export const WRITE_ROWS = 2;
export const COUNT_LINKS = 3;

// Why `run` returned.
export const DONE = 0;
export const OUTPUT_FULL = 1;
/** The span is a line for the host to read. */
export const HOST_LINE = 2;
/** The span holds a line's values, for the host to parse. */
export const HOST_VALUES = 3;
/** The span is a JSON key, whose meaning the host must `teach`. */
export const UNKNOWN_KEY = 4;

// A step of a row's template: fixed text, and the cell that follows it.
export const STEP_START = 0;
export const STEP_LENGTH = 1;
export const STEP_CELL = 2;
export const STEP_WORDS = 3;
export const NO_CELL = 0;
export const RECORD_CELL = 1;
export const CONTEXT_CELL = 2;
export const REL_CELL = 3;
export const HREF_CELL = 4;
export const PARAMS_CELL = 5;
export const TARGET_CELL = 6;
export const ANCHOR_CELL = 7;
export const JSON_STYLE = 0;
export const CSV_STYLE = 1;
export const TSV_STYLE = 2;
/** JSON with the default fields. */
export const USUAL_STYLE = 3;

// A count entry: four words, then the name, padded to a whole word.
export const ENTRY_COUNT = 0;
export const ENTRY_KIND = 1;
export const ENTRY_LENGTH = 2;
export const ENTRY_SLOT = 3;
export const ENTRY_WORDS = 4;
export const REL_KIND = 0;
export const AUTHORITY_KIND = 1;
export const PARAM_KIND = 2;

// What a JSON key's value is to us.
export const NO_ROLE = 0;
export const LINK_ROLE = 1;
export const URL_ROLE = 2;
export const SCHEME_ROLE = 3;
export const HOST_ROLE = 4;
export const PATH_ROLE = 5;
/** Caddy names no scheme. Its `request` object means `http`, and a `tls` object in that, `https`. */
export const PLAIN_ROLE = 6;
export const TLS_ROLE = 7;
export const STATUS_ROLE = 8;
export const ROLES = 9;
export const ROOT_SCOPE = 0;
/** Nothing inside has a role. */
export const IGNORED_SCOPE = 1;
