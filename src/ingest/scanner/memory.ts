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
export const LAYOUTS = USER_BASE + TEXT_SIZE + PADDING;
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
/** The cell that a condition tests. */
export const TESTED = UNESCAPED + MIB;
/** The counts that one record is about to add, and the keys of their groups. */
export const GROUP_KEYS = TESTED + 640 * KIB;
export const GROUP_KEYS_SIZE = 512 * KIB;
export const JOURNAL = GROUP_KEYS + GROUP_KEYS_SIZE + PADDING;
export const JOURNAL_SIZE = 64 * KIB;
/** The host's answers so far. */
export const ANSWERS = JOURNAL + JOURNAL_SIZE;
export const ANSWERS_SIZE = 256 * KIB;
export const COUNT_INDEX = ANSWERS + ANSWERS_SIZE;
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
/** 0 if the line names no request, and -1 if its URL was not needed. */
export const URL_LENGTH = 15;
export const HOST_START = 16;
export const HOST_END = 17;
/** The status and one, or 0. */
export const STATUS = 18;
/** One of the states of a record that is handed over, below. */
export const RECORD_STATE = 19;
// The kernel adds to these, and the host clears them before each window:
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
/** The first of the counts of repairs, one for each kind in src/engine/tape.ts. */
export const REPAIR_COUNTS = 30;

// Indexes into NUMBERS, in milliseconds. The record's TIME is -1 if it has none.
export const SINCE = 0;
export const UNTIL = 1;
export const TIME = 2;
/** The bits of DROPPED_BY: the two limits on time, and then each condition. */
export const FIRST_CONDITION_BIT = 2;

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

/** The least that a container runtime cuts a long line to. A shorter line without a sign is never taken for a part. */
export const MIN_PART_LENGTH = 8192;

// Why `run` returned.
export const DONE = 0;
export const OUTPUT_FULL = 1;
/** The span is a line for the host to read. */
export const LINE = 2;
/** The span holds a record's values. Its other parts are in the registers. */
export const RECORD = 3;

// The state of a record that is handed over.
export const UNSERVED = 0;
/** It is one malformed value in ASCII, whose tape from the host's tokenizer `serveTape` would take. */
export const WANTS_TAPE = 1;
export const SERVED = 2;

// Questions for the host's `ask`. Below ASK_CONDITION, the number is a JSON scope and the text a key.
export const ASK_LINK = 254;
export const ASK_OTHER_HOST = 255;
export const ASK_CONDITION = 256;

// Bits of the answer to ASK_LINK, whose text is what follows a link's target.
/** The link has no finding, if its target is a URI reference and it is no duplicate. */
export const IS_CLEAN = 1;
/** The target must be no more than an origin, as for `preconnect`. */
export const NEEDS_ORIGIN = 2;
/** Two such links to one host may be duplicates, whatever their paths. */
export const BY_HOST = 4;
/** From here on, a bit is set for each relation type. Links that share none are no duplicates. */
export const FIRST_REL_BIT = 3;

// Slots: what a part of a log's line tells.
export const NO_SLOT = 0;
export const LINK_SLOT = 1;
export const URL_SLOT = 2;
/** A path with its query. */
export const TARGET_SLOT = 3;
export const PATH_SLOT = 4;
export const QUERY_SLOT = 5;
export const SCHEME_SLOT = 6;
export const HOST_SLOT = 7;
export const PORT_SLOT = 8;
export const STATUS_SLOT = 9;
export const TIME_SLOT = 10;
/** Caddy names no scheme. Its `resp_headers` object means `http`, and a `tls` object `https`. */
export const PLAIN_SLOT = 11;
export const TLS_SLOT = 12;
/** A wrapped line. */
export const MESSAGE_SLOT = 13;
export const SLOTS = 14;
/** The rank of a Link field that is logged as empty. It outranks only the upstream's field. */
export const EMPTY_LINK_RANK = 2;
/** The rank of what the user named. */
export const NAMED_RANK = 120;
/** Added to the rank of a value that lies in the same JSON object as the Link field. */
export const OWN_BONUS = 128;

// The JSON scopes that the kernel tells apart.
export const ROOT_SCOPE = 0;
/** Nothing inside fills a slot. */
export const IGNORED_SCOPE = 1;
/** An object under a key without a meaning, which may be a record of its own. */
export const NESTED_SCOPE = 2;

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
/** Two 16-bit masks: the traits that matter, and which of them the run must have. */
export const STEP_ASKED = 38;
export const STEP_TRAITS = 40;
// Flags of a step.
export const LAST_STEP = 1;
export const HASH_ESCAPES = 2;
export const TRIMS_DASH = 4;
export const NOT_EMPTY = 8;
// Flags of a layout, on its first step: whether it is for lines with a sign of a link, or without.
export const FOR_SIGNED = 16;
export const FOR_UNSIGNED = 32;

// Traits of a part of a text line. See src/ingest/readers/log/traits.ts.
export const IS_REQUEST = 1;
export const IS_URL = 2;
export const IS_REFERER = 4;
export const IS_CODE = 8;
export const IS_STATUS = 16;
export const IS_SIZE = 32;
export const IS_TIME = 64;
export const IS_PRODUCT = 128;
export const IS_SERVER = 256;
export const IS_BLANK = 512;
export const IS_BRACED = 1024;
export const HAS_NAMES = 2048;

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
// What a condition's test of a cell comes to, as bits of its TEXT_START.
export const NEGATED = 1;
export const PASSES_IF_ABSENT = 2;

export const JSON_STYLE = 0;
export const CSV_STYLE = 1;
export const TSV_STYLE = 2;
/** JSON with the default fields. */
export const DEFAULT_STYLE = 3;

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
