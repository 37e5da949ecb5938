/** A JSON document that does not have the shape of its format. */
export class LinkDocumentError extends TypeError {
  override name = "LinkDocumentError";
  /** The bad member, such as `linkset[0].next[1].href`. Empty for the document as a whole. */
  readonly path: string;

  constructor(path: string, cause: string) {
    super(`${path || "the document"} ${cause}`);
    this.path = path;
  }
}
