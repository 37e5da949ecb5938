// The scanner's memory and protocol, shared with assembly/scanner: plain integer constants only.
// It imports nothing, because AssemblyScript cannot follow a ".ts" specifier.

const KIB = 1024;
const MIB = 1048576;
const PADDING = 128;

// Regions. The tape of src/engine/tape.ts lies below them.
export const REGISTERS = MIB;
/** Four 64-bit numbers: see SINCE. */
export const NUMBERS = REGISTERS + 256;
/** The capacity of CELLS, of CELL_TEXT and of USER_BASE. */
export const TEXT_SIZE = 8 * KIB;
/** Lists of cells: the conditions, and then each template. */
export const CELLS = NUMBERS + 256;
export const CELL_TEXT = CELLS + TEXT_SIZE;
/** The user's base, without its fragment, and a line feed. */
export const USER_BASE = CELL_TEXT + TEXT_SIZE + PADDING;
/** What shows a JSON wrapper: see ENVELOPE_START. */
export const ENVELOPES = USER_BASE + TEXT_SIZE + PADDING;
/** Words of four bytes, which show a raw message in a record whose keys are in capitals. */
export const RAW_SIGNS = ENVELOPES + 512;
/** The start and the end of the text in each open slot, by its number. */
export const HEADER_SPANS = RAW_SIGNS + 256;
export const MAX_HEADERS = 31;
/** A host joined with its port. */
export const HOST_TEXT = HEADER_SPANS + (MAX_HEADERS + 1) * 8;
export const HOST_SIZE = 256;
export const LAYOUTS = HOST_TEXT + HOST_SIZE + PADDING;
export const MAX_LAYOUTS = 16;
export const MAX_STEPS = 64;
export const STEP_SIZE = 48;
export const LAYOUT_SIZE = MAX_STEPS * STEP_SIZE;
/** The record's request URL or path. The room before it takes the user's origin. */
export const URL_TEXT = LAYOUTS + MAX_LAYOUTS * LAYOUT_SIZE + TEXT_SIZE;
/** The record's field values with escapes undone, each followed by a line feed. */
export const VALUES = URL_TEXT + MIB / 2;
/** The record's starred values, decoded. */
export const DECODED = VALUES + MIB / 2;
/** JSON strings with escapes undone: a wrapped line, and the parts of a URL. */
export const UNESCAPED = DECODED + MIB / 2;
export const WRAPPED_LINE = UNESCAPED + 16;
/** A line without its colour codes, and then a wrapped one. They lie in room that a wrapped line cannot reach. */
export const UNCOLOURED = UNESCAPED + 320 * KIB;
export const MAX_COLOURED = 64 * KIB;
export const UNCOLOURED_SIZE = MAX_COLOURED + PADDING;
/** The cell that a condition tests. */
export const TESTED = UNESCAPED + MIB;
/** The counts that one record is about to add, and the keys of their groups. */
export const GROUP_KEYS = TESTED + 640 * KIB;
export const GROUP_KEYS_SIZE = 512 * KIB;
export const JOURNAL = GROUP_KEYS + GROUP_KEYS_SIZE + PADDING;
export const JOURNAL_SIZE = 64 * KIB;
/** The host's answers so far. */
export const ANSWERS = JOURNAL + JOURNAL_SIZE;
export const ANSWERS_SIZE = MIB;
/** What an audit needs of the responses in which no rule finds anything. */
export const DIGESTS = ANSWERS + ANSWERS_SIZE;
export const DIGESTS_SIZE = 128 * KIB;
export const COUNT_INDEX = DIGESTS + DIGESTS_SIZE;
export const COUNT_SLOTS = 32768;
/** Rows, or count entries. */
export const OUTPUT = COUNT_INDEX + COUNT_SLOTS * 4;
export const OUTPUT_SIZE = 2 * MIB;
/** Past this much output, the kernel asks the host to take it before the next line. */
export const OUTPUT_MARK = 256 * KIB;
/** The same for counts, of which the host sees fewer if they gather for longer. */
export const COUNTS_MARK = MIB;
/** Lines are copied to here, up to the WINDOW_SIZE of tape.ts. The kernel's tables outgrow the room before that file's window. */
export const WINDOW = OUTPUT + OUTPUT_SIZE + PADDING;
/** The host may read a file's chunks to here, which spares that copy. */
export const INPUT = WINDOW + 256 * KIB + PADDING;
/** Enough for a thread's range, the byte before it, and the usual rest of its last line. */
export const INPUT_SIZE = MIB + 8 * KIB;

// Registers, as indexes of 32-bit words. The host sets these:
export const TASK = 0;
export const OPTIONS = 1;
export const ROW_STYLE = 2;
export const CONDITION_COUNT = 3;
/** The first conditions speak of the response, and the others of the link. */
export const RESPONSE_CONDITIONS = 4;
/** The first template, and their number. */
export const TEMPLATES = 5;
export const TEMPLATE_COUNT = 6;
export const BASE_LENGTH = 7;
export const ORIGIN_LENGTH = 8;
export const LAYOUT_COUNT = 9;
export const END = 10;
// Both sides move these:
export const AT = 11;
export const OUTPUT_LENGTH = 12;
// The kernel sets these when it hands something over:
export const SPAN_START = 13;
export const SPAN_END = 14;
/** 0 if the line names no request, or its URL was not needed. */
export const URL_LENGTH = 15;
export const HOST_START = 16;
export const HOST_END = 17;
/** The status plus 1, or 0 if there is none. */
export const STATUS = 18;
/** One of the states of a record that is handed over, below. */
export const RECORD_STATE = 19;
// The kernel adds to these, and the host clears them:
/** Lines of the window that were passed, the one handed over among them. */
export const LINES = 20;
export const VALUE_COUNT = 21;
export const LINK_COUNT = 22;
export const UNTIMED_COUNT = 23;
/** A bit for each filter that has dropped something. */
export const DROPPED_BY = 24;
/** How often each hand-tuned path was taken: see counters.ts. */
export const QUIET_LINES = 25;
export const VALUE_LINES = 26;
export const TAPED_FIELDS = 27;
export const DEFAULT_ROWS = 28;
export const SEARCHED_KEYS = 29;
/** A bit for each condition on a parameter that some link had. */
export const MET_BY = 30;
/** The first of the counts of repairs, one for each kind in src/engine/tape.ts. */
export const REPAIR_COUNTS = 31;
// The host sets these too:
export const ENVELOPE_COUNT = 48;
export const RAW_SIGN_COUNT = 49;
/** A shorter JSON record without a sign is no part of a line. */
export const MIN_PART_SIZE = 50;
// And the kernel these:
/** Why the line or the record is handed over. */
export const REASON = 51;
export const METHOD_START = 52;
export const METHOD_END = 53;
/** A bit for each open slot that is filled. */
export const FILLED_HEADERS = 54;
// For an audit, the host names the open slot of the content type, and both sides move the length.
export const CONTENT_TYPE_HEADER = 55;
export const DIGESTS_LENGTH = 56;

// Indexes into NUMBERS, in milliseconds. The record's TIME is -1 if it has none.
export const SINCE = 0;
export const UNTIL = 1;
export const TIME = 2;

// Tasks: what the kernel does with a record.
export const HAND_OVER = 0;
export const WRITE_LINKS = 1;
export const WRITE_MISSING = 2;
export const COUNT_LINKS = 3;
/** Only tests the conditions, for a sink that wants to see the records that pass them. */
export const CHOOSE_RECORDS = 4;

// Bits of OPTIONS.
/** A line is a Link value, unless it shows otherwise. */
export const EXPECTS_VALUES = 1;
/** JSON is parsed even where nothing in it looks like the field. */
export const PARSES_ALL = 2;
/** The user has given a log format; and it is itself JSON, which only the host can match. */
export const HAS_FORMAT = 4096;
export const HAS_JSON_FORMAT = 4;
export const NEEDS_URL = 8;
export const NEEDS_TIME = 16;
export const NEEDS_EVERY_RESPONSE = 32;
export const FILTERS_TIME = 64;
/** After the kernel has done its task, a record is handed over unless it surely has no finding. */
export const SHOWS_FINDINGS = 128;
/** The host needs no more places of problems, which the kernel does not record. */
export const MAY_REPAIR = 256;
/** The user has been told that the base overrides the log's hosts. */
export const MAY_OVERRIDE_HOST = 512;
export const ASSUMES_HTTP = 1024;
export const ASSUMES_HTTPS = 2048;
export const NEEDS_METHOD = 8192;
/** A cell or a check reads the text of the field, so its escapes must be undone. */
export const NEEDS_FIELD_TEXT = 16384;
/** The host gets a digest of each record that was served, or else sees it and is told if it is clean. */
export const SHOWS_EVERY_RECORD = 32768;

// Why `run` returned.
export const DONE = 0;
export const OUTPUT_FULL = 1;
/** The span is a line for the host to read. */
export const LINE = 2;
/** The span holds a record's values. Its other parts are in the registers. */
export const RECORD = 3;

// Values of REASON. counters.ts puts them in words.
export const PARTIAL_LINE = 1;
export const COMMENT = 2;
export const ODD_BYTES = 3;
export const NO_LAYOUT = 4;
export const ODD_JSON = 5;
export const OBJECT_LIST = 6;
export const REPEATED_KEY = 7;
export const STRAY_LINK = 8;
export const ODD_WRAPPER = 9;
export const ODD_REQUEST = 10;
export const ODD_DATE = 11;
export const NO_RESPONSE = 12;
export const NO_TASK = 13;
export const ODD_VALUE = 14;
export const ODD_CELL = 15;
export const MAY_HAVE_FINDING = 16;
export const INTERIM = 17;
export const NO_DIGEST = 18;

// The state of a record that is handed over.
export const UNSERVED = 0;
/** It is one malformed value in ASCII, whose tape from the host's tokenizer `serveTape` would take. */
export const WANTS_TAPE = 1;
export const SERVED = 2;
/** Served, and surely without a finding of lint. */
export const SERVED_CLEAN = 3;
/** Served, and none of its links passed the filters. */
export const SERVED_DROPPED = 4;

// Questions for the host's `ask`. Below these, the number is a JSON scope and the text a key.
/** Gives a text a number, or 0 if there are too many. */
export const ASK_NUMBER = 252;
export const ASK_NORMAL_ORIGIN = 253;
export const ASK_LINK = 254;
export const ASK_OTHER_HOST = 255;
export const ASK_CONDITION = 256;
/**
 * The number of a link's purpose, or 0 if its record can have no digest. The text is the target's origin and what follows
 * the target. Added to the question are how the record's URL starts, and the first bits of FILLED_HEADERS.
 */
export const ASK_PURPOSE = 1 << 16;
export const FROM_PATH = 0;
export const FROM_HOST = 1;
export const FROM_HTTP = 2;
export const FROM_HTTPS = 3;
export const HEADERS_SHIFT = 2;
export const OUTLINED_HEADERS = 14;
/** Set in the answer if the link has a use, and so its target needs a number. */
export const HAS_USE = 1 << 16;
/** A record with two such links can have no digest. */
export const IS_COMPARED = 1 << 17;

// The answer for a JSON key has its slot and its flags, and then a byte each for its rank, scope and open slot.
export const SLOT_BITS = 15;
/** With the value `request`, it says that the headers beside it are no response's. */
export const NAMES_SIDE = 16;

// Bits of the answer to ASK_LINK, whose text is what follows a link's target, or else the whole link.
/** The link has no finding, if its target is a URI reference and it is no duplicate. */
export const IS_CLEAN = 1;
/** A rule reads the target too, so the whole link must be asked about. */
export const READS_TARGET = 2;
/** Two such links to one host may be duplicates, whatever their paths. */
export const BY_HOST = 4;
/** From here on, a bit stands for each relation type with its parameters. Links that share none are no duplicates. */
export const FIRST_IDENTITY_BIT = 3;

// An envelope, in bytes: the first eight of its record, the eight from the `\n` after its line, and how far from the
// record's end those may stand.
export const ENVELOPE_START = 0;
export const ENVELOPE_END = 8;
export const ENVELOPE_NEAREST = 16;
export const ENVELOPE_FARTHEST = 20;
export const ENVELOPE_SIZE = 24;

// A step of a layout, in bytes: a run of allowed bytes, and then a literal.
/** For each low half of a byte, a bit for each high half. */
export const STEP_ALLOWED = 0;
export const STEP_LITERAL = 16;
export const MAX_LITERAL = 16;
export const STEP_LENGTH = 32;
/** How many bytes of the literal the run passes over. */
export const STEP_BACK = 33;
export const STEP_SLOT = 34;
export const STEP_RANK = 35;
export const STEP_FLAGS = 36;
export const STEP_HEADER = 37;
/** Two 16-bit masks: the traits that matter, and which of them the run must have. */
export const STEP_ASKED = 38;
export const STEP_TRAITS = 40;
// Flags of a step.
export const LAST_STEP = 1;
export const TRIMS_PORT = 2;
export const TRIMS_DASH = 4;
export const NOT_EMPTY = 8;
export const HAS_PLUS_SIGNS = 64;
// Flags of a layout, on its first step: whether it is for lines with a sign of a link, or without.
export const FOR_SIGNED = 16;
export const FOR_UNSIGNED = 32;

// A cell of a template or a condition, in words: the fixed text before it, its kind, and a parameter's name.
export const TEXT_START = 0;
export const TEXT_LENGTH = 1;
export const CELL_KIND = 2;
export const PARAM_START = 3;
export const PARAM_LENGTH = 4;
export const CELL_WORDS = 5;
/** Ends a template. */
export const NO_CELL = 0;
export const RECORD_CELL = 1;
export const STATUS_CELL = 2;
export const PARAMS_CELL = 3;
export const PARAM_CELL = 4;
export const CONTEXT_CELL = 5;
export const REL_CELL = 6;
export const HREF_CELL = 7;
export const TARGET_CELL = 8;
export const ANCHOR_CELL = 9;
export const HREF_HOST_CELL = 10;
export const URL_CELL = 11;
export const URL_HOST_CELL = 12;
export const URL_PATH_CELL = 13;
export const TIME_CELL = 14;
export const DAY_CELL = 15;
export const HOUR_CELL = 16;
export const METHOD_CELL = 17;
export const FIELD_CELL = 18;
export const FIELD_BYTES_CELL = 19;
export const SOURCE_CELL = 20;
/** Plus the number of an open slot. */
export const HEADER_CELL = 32;
// What a condition's test of a cell comes to, as bits of its TEXT_START.
export const NEGATED = 1;
export const PASSES_IF_ABSENT = 2;

export const JSON_STYLE = 0;
export const CSV_STYLE = 1;
export const TSV_STYLE = 2;
/** JSON with the default fields. */
export const DEFAULT_STYLE = 3;
/** The cells of output/sized-cells.ts. */
export const SIZED_STYLE = 4;

// A digest, in bytes: three 64-bit numbers, some words, its URL, and then its links. Each part starts at a multiple of 8.
export const DIGEST_RECORD = 0;
export const DIGEST_TIME = 8;
export const DIGEST_ID = 16;
/** As in the register STATUS. */
export const DIGEST_STATUS = 24;
/** The numbers of two texts, or 0. */
export const DIGEST_METHOD = 28;
export const DIGEST_CONTENT_TYPE = 32;
export const DIGEST_STATE = 36;
/** One of FROM_PATH and the constants after it. */
export const DIGEST_START = 40;
export const DIGEST_LINKS = 44;
/** The addresses at which the path of its URL starts and ends. */
export const DIGEST_PATH = 48;
export const DIGEST_PATH_END = 52;
export const DIGEST_TEXT = 56;
// One of its links: the number of the target, the answer to ASK_PURPOSE, and the address at which the target ends.
export const LINK_ID = 0;
export const LINK_PURPOSE = 8;
export const LINK_TEXT_END = 12;
export const LINK_TEXT = 16;

// A count entry: four words, then the name, padded to a whole word.
export const ENTRY_COUNT = 0;
export const ENTRY_KIND = 1;
export const ENTRY_LENGTH = 2;
export const ENTRY_SLOT = 3;
export const ENTRY_WORDS = 4;
export const REL_KIND = 0;
export const AUTHORITY_KIND = 1;
export const PARAM_KIND = 2;
/** And so on for each template, whose text is the name. */
export const GROUP_KIND = 3;
