// From pasted text to responses. A dump goes through the command's own reader.

import { encoder } from "../src/engine/text.ts";
import { fieldNamed, needsOf } from "../src/ingest/fields.ts";
import { withoutColours } from "../src/ingest/framing/prefixes.ts";
import { toJob } from "../src/ingest/job.ts";
import { headers } from "../src/ingest/readers/headers/index.ts";
import { finish } from "../src/ingest/record/exchange.ts";

export interface PastedResponse {
  /** The lines of its Link field. */
  readonly values: readonly string[];
  readonly status?: number | undefined;
  /** The URL that was requested, if the dump shows it, or else the user's base. */
  readonly base: string | undefined;
}

export interface Paste {
  responses: PastedResponse[];
  /** What the reader said of lines that it skipped. */
  notes: string[];
}

/** The command reads `Link:` lines alone as a file of values. Here they are the lines of one field. */
const hasLinkLines = (text: string): boolean => /^link[ \t]*:/im.test(text) && !/^\s*<\S/.test(text);

export function readPaste(text: string, base: string | undefined): Paste {
  const job = toJob({ base });
  const bytes = encoder.encode(text);
  const plain = withoutColours(text).trim();
  if (headers.bid(bytes, job) === 0 && !hasLinkLines(plain)) {
    return { responses: [{ values: plain ? [plain] : [], base }], notes: [] };
  }
  const paste: Paste = { responses: [], notes: [] };
  const reader = headers.open(
    {
      needs: { ...needsOf([fieldNamed("status")]), everyResponse: true },
      take: (kind, record, values, draft) => paste.responses.push(finish(kind, "", record, values, draft, base)),
      damage: (_, cause) => paste.notes.push(cause),
      notice: (message) => paste.notes.push(message),
    },
    job,
  );
  reader.push(bytes);
  reader.end();
  return paste;
}
