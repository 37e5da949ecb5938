// One link of a JSON body that promises no format. APIs use the name `links` for all sorts of data.

import type { Problem } from "../engine/problems.ts";
import type { Link } from "../link/link.ts";
import { LinkDocumentError } from "./errors.ts";
import { isObject, type JsonObject, type ObjectReader } from "./json.ts";

const fromBodies = /* @__PURE__ */ new WeakSet<Link>();

/** Whether `fromJson` read the link. Only there do members such as `method` and `body` describe a request. */
export const isFromBody = (link: Link): boolean => fromBodies.has(link);

/** What `read` returns, or else the error that names the member of the wrong shape. */
export function attempt<Result>(read: () => Result): Result | LinkDocumentError {
  try {
    return read();
  } catch (error) {
    if (error instanceof LinkDocumentError) return error;
    throw error;
  }
}

export function toProblem({ message }: LinkDocumentError): Problem {
  return { code: "unreadable", offset: 0, message: `${message}, so it was skipped` };
}

/** Reads the link without those of its attributes that have the wrong shape. */
function salvage(read: (object: JsonObject) => Link[], object: JsonObject, problems: Problem[]): Link[] {
  const { href, rel, anchor, ...attributes } = object;
  const isReadable = (part: JsonObject): boolean => {
    const result = attempt(() => read({ href, rel, anchor, ...part }));
    if (result instanceof LinkDocumentError) problems.push(toProblem(result));
    return !(result instanceof LinkDocumentError);
  };
  if (!isReadable({})) return [];
  const readable = Object.fromEntries(
    Object.entries(attributes).filter(([name, value]) => isReadable({ [name]: value })),
  );
  // Two members can still clash, as `title` and `Title` do.
  return read({ href, rel, anchor, ...(isReadable(readable) ? readable : {}) });
}

/**
 * Wraps `read`, so that a bare URL under a relation type is a link, and anything else without an `href` is none.
 * A link with a member of the wrong shape adds to `problems`, or throws where there is no such list.
 */
export function bodyLinkReader(read: ObjectReader, problems: Problem[] | undefined): ObjectReader {
  return (path, value, rel) => {
    const object = typeof value === "string" && rel !== undefined ? { href: value } : value;
    if (!isObject(object) || object.href === undefined || object.href === null) return [];
    const readPart = (part: JsonObject): Link[] => read(path, part, rel);
    let links = attempt(() => readPart(object));
    if (links instanceof LinkDocumentError) {
      if (!problems) throw links;
      links = salvage(readPart, object, problems);
    }
    for (const link of links) fromBodies.add(link);
    return links;
  };
}
