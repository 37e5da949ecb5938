// The readers advise on flags. They also name those of other programs, which are not in this list.
const OUR_FLAG = /--(?:base|default-rel|field|format|html|log-format|max-length|scheme|skip-bodies|url-field)\b/;

/** Says whose flag a reader's message names, since the page takes none. */
export function explainFlags(message: string): string {
  return OUR_FLAG.test(message) ? `${message} (with the linkwire command; this page takes no flags)` : message;
}
