// Picks the tags that name resources out of htmlparser2's tokens, and finds where a browser ends the head.

import { QuoteType, Tokenizer, type TokenizerCallbacks } from "htmlparser2";
import type { Param } from "../link/link.ts";
import { charsetIn } from "./charset.ts";
import { attributeOf, type Tag } from "./page.ts";

/** Any other start tag begins the body (HTML, "The rules for parsing tokens in HTML content"). */
const IN_HEAD = new Set(
  "html head base basefont bgsound link meta noframes noscript script style template title".split(" "),
);
const KEPT = new Set(["link", "script", "img", "base", "meta"]);
/** These bound the memory that a hostile page takes. */
const [MAX_TAGS, MAX_ATTRIBUTES] = [10_000, 64];

const NOT_SPACE = /[^\t\n\f\r ]/;
const SCRIPT_MARK = /<(?:!(?=--)|\/?script[\t\n\f\r />])|-->/gi;
const NOSCRIPT_END = /<\/noscript[\t\n\f\r />]/gi;

/** In a script, `<!-- <script>` hides the next `</script>`. Old pages rely on it, and the tokenizer does not know it. */
function scriptEnd(text: string, from: number): number {
  let [isEscaped, isNested] = [false, false];
  SCRIPT_MARK.lastIndex = from;
  for (let mark = SCRIPT_MARK.exec(text); mark; mark = SCRIPT_MARK.exec(text)) {
    const kind = mark[0][1];
    if (kind === "!") isEscaped = true;
    else if (kind === "-") isEscaped = isNested = false;
    else if (kind !== "/") isNested ||= isEscaped;
    else if (isNested) isNested = false;
    else return mark.index;
  }
  return text.length;
}

/** To a browser that runs scripts, a `<noscript>` holds only text. */
function noscriptEnd(text: string, from: number): number {
  NOSCRIPT_END.lastIndex = from;
  return NOSCRIPT_END.exec(text)?.index ?? text.length;
}

export class TagReader implements TokenizerCallbacks {
  readonly tags: Tag[] = [];
  base: string | undefined;
  /** What the first `<meta>` with a charset says. */
  charset: string | undefined;
  hasLeftHead = false;
  hasTooMany = false;
  readonly #tokenizer: Tokenizer;
  readonly #isXml: boolean;
  readonly #stopsAtBody: boolean;
  /** What the tokenizer was last started on. */
  #text = "";
  /** Where to start it again, after text that it would misread. */
  #restart = -1;
  #name = "";
  #attributes: Param[] | undefined;
  #attributeName = "";
  #value = "";
  #templates = 0;
  /** Whether text belongs to a `<title>` or the like, where it does not begin the body. */
  #isInElement = false;
  #isAfterHead = false;

  constructor(text: string, { stopsAtBody, isXml }: { stopsAtBody: boolean; isXml: boolean }) {
    this.#tokenizer = new Tokenizer({ recognizeSelfClosing: isXml }, this);
    this.#isXml = isXml;
    this.#stopsAtBody = stopsAtBody;
    for (this.#text = text; ; this.#text = this.#text.slice(this.#restart)) {
      this.#restart = -1;
      this.#tokenizer.reset();
      this.#tokenizer.write(this.#text);
      if (this.#restart < 0) return;
    }
  }

  onopentagname(start: number, end: number): void {
    const name = this.#text.slice(start, end).toLowerCase();
    this.#name = name;
    this.#attributes = this.#templates === 0 && KEPT.has(name) ? [] : undefined;
    if (!IN_HEAD.has(name) || (name === "noscript" && this.#isAfterHead)) this.#leaveHead();
  }

  onattribname(start: number, end: number): void {
    if (this.#attributes) this.#attributeName = this.#text.slice(start, end).toLowerCase();
  }

  onattribdata(start: number, end: number): void {
    if (this.#attributes) this.#value += this.#text.slice(start, end);
  }

  onattribentity(codePoint: number): void {
    if (this.#attributes) this.#value += String.fromCodePoint(codePoint);
  }

  onattribend(quote: QuoteType): void {
    const attributes = this.#attributes;
    const name = this.#attributeName;
    if (attributes && attributes.length < MAX_ATTRIBUTES && !attributes.some((earlier) => earlier[0] === name))
      attributes.push([name, quote === QuoteType.NoValue ? true : this.#value]);
    this.#value = "";
  }

  onopentagend(end: number): void {
    const name = this.#name;
    if (this.#attributes) this.#keep({ name, attributes: this.#attributes });
    this.#isInElement = name === "title" || name === "style" || name === "noframes";
    if (name === "template") this.#templates++;
    else if (this.hasLeftHead && this.#stopsAtBody) return;
    else if (name === "script" || name === "noscript") {
      this.#restart = (name === "script" ? scriptEnd : noscriptEnd)(this.#text, end + 1);
      this.#tokenizer.pause();
    }
  }

  onselfclosingtag(end: number): void {
    // HTML ignores the slash. In XHTML it closes the element.
    if (!this.#isXml) this.onopentagend(end);
    else if (this.#attributes) this.#keep({ name: this.#name, attributes: this.#attributes });
  }

  onclosetag(start: number, end: number): void {
    const name = this.#text.slice(start, end).toLowerCase();
    this.#isInElement = false;
    if (name === "template" && this.#templates > 0) this.#templates--;
    else if (name === "head") this.#isAfterHead ||= this.#templates === 0;
    else if (name === "body" || name === "html" || name === "br") this.#leaveHead();
  }

  ontext(start: number, end: number): void {
    if (!this.hasLeftHead && !this.#isInElement && NOT_SPACE.test(this.#text.slice(start, end))) this.#leaveHead();
  }

  ontextentity(codePoint: number): void {
    if (!this.#isInElement && NOT_SPACE.test(String.fromCodePoint(codePoint))) this.#leaveHead();
  }

  oncdata(): void {}
  oncomment(): void {}
  ondeclaration(): void {}
  onprocessinginstruction(): void {}
  onend(): void {}

  #keep(tag: Tag): void {
    if (tag.name === "base") this.base ??= attributeOf(tag, "href");
    else if (tag.name === "meta") {
      const isContentType = attributeOf(tag, "http-equiv")?.toLowerCase() === "content-type";
      this.charset ??=
        attributeOf(tag, "charset") ?? (isContentType ? charsetIn(attributeOf(tag, "content")) : undefined);
    } else if (this.tags.length < MAX_TAGS) this.tags.push(tag);
    else this.hasTooMany = true;
  }

  #leaveHead(): void {
    if (this.#templates > 0) return;
    this.hasLeftHead = true;
    if (this.#stopsAtBody) this.#tokenizer.pause();
  }
}
