// What a job asks of the readers. They look for nothing else, since each of these costs time.

export type Side = "request" | "response";

export interface Needs {
  /** Responses without a Link field too. */
  readonly everyResponse: boolean;
  readonly time: boolean;
  readonly status: boolean;
  readonly host: boolean;
  readonly method: boolean;
  /** The open slots: names such as `response.content-type`. A header's number is its place here, from 1. */
  readonly headers: readonly string[];
  /** Whether a message's readers look for bodies that are HTML, to read them or to count them. */
  readonly pages?: boolean;
  readonly headSize?: boolean;
}

export const NO_NEEDS: Needs = {
  everyResponse: false,
  time: false,
  status: false,
  host: false,
  method: false,
  headers: [],
};

/** The headers of one side that are asked for, by their names in lowercase. */
export function headersOf({ headers }: Needs, side: Side): string[] {
  return headers.filter((name) => name.startsWith(side)).map((name) => name.slice(side.length + 1));
}
