// Most responses in a log have no finding of their own, and matter only to the join. A shortcut that can vouch for that
// hands over a digest, which has numbers in place of URLs, and spares the audit its objects.

import type { Referrer, Target } from "./join/references.ts";
import type { HEADERS } from "./response.ts";

/** What is known of a response in a log before its URL is read. */
export interface Outline {
  /** How its URL starts. A log may lack the scheme, or the host too. */
  readonly start: "/" | "//" | "http:" | "https:";
  mayHaveHeader(name: (typeof HEADERS)[number]): boolean;
}

/** What the join needs to know of a link beside its target. */
export type Purpose = Pick<Target, "rel" | "use">;

/** A final response in a log, for whose every link `Auditor.foresee` has given a purpose. It is valid only during a call. */
export interface Digest extends Referrer {
  /** The number of its URL. */
  readonly id: number;
  readonly method: string | undefined;
  readonly status: number | undefined;
  readonly contentType: string | undefined;
  /** Otherwise it serves only as the answer to the links of others. */
  readonly isChecked: boolean;
  readonly links: readonly Target[];
}
