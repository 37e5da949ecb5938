// The examples, and the way back from one: an example that replaces the user's text is a step in the history.

import { byId, element } from "./dom.ts";
import { recall, remember } from "./session.ts";

/** An example's URL is part of its text, so that it cannot stay behind as the base of another header. */
const EXAMPLES = {
  Faults: [
    "$ curl -i https://example.com/shop/",
    "HTTP/2 200",
    "content-type: text/html",
    "link: </fonts/text.woff2>; rel=preload; as=font",
    "link: <?page=2>; rel='next' <?page=9>; rel=last",
    "link: <https://example.com/shop>; rel=canonicle",
  ].join("\n"),
  Redirect: [
    "$ curl -iL http://example.com/",
    "HTTP/1.1 301 Moved Permanently",
    "location: https://example.com/",
    "",
    "HTTP/2 103",
    "link: </app.css>; rel=preload; as=style",
    "",
    "HTTP/2 200",
    "link: </app.css>; rel=preload; as=style, </app.js>; as=script",
  ].join("\n"),
  Paging: '<https://api.example.com/items?page=2>; rel="next", <https://api.example.com/items?page=9>; rel="last"',
  Languages: [
    "$ curl -I https://example.com/book/chapter3",
    "HTTP/2 200",
    `link: <chapter4>; rel="next"; title*=UTF-8'de'n%C3%A4chstes%20Kapitel, </fr/>; rel=alternate; hreflang=fr`,
  ].join("\n"),
};

/** The state of an entry of the history. */
interface Entry {
  /** Where its inputs are kept. */
  key: string;
  /** Whether the entry before it holds the user's own text. */
  followsOwnText: boolean;
}

interface Inputs {
  text: string;
  base: string;
}

const input = byId<HTMLTextAreaElement>("input");
const base = byId<HTMLInputElement>("base");

/** Undo must work where nothing can be stored. */
const left = new Map<string, Inputs>();
const newEntry = (followsOwnText: boolean): Entry => ({ key: `inputs ${Math.random()}`, followsOwnText });
const showsExample = (): boolean => Object.values(EXAMPLES).includes(input.value);

/** Fills the inputs, and calls `onChange` whenever they change. */
export function setUpInputs(onChange: () => void): void {
  let entry: Entry = history.state ?? newEntry(false);

  function update(): void {
    byId("undo").hidden = !(entry.followsOwnText && showsExample());
    onChange();
  }

  function leave(): void {
    const inputs = { text: input.value, base: base.value };
    left.set(entry.key, inputs);
    remember(entry.key, inputs);
  }

  function enter(next: Entry): void {
    entry = next;
    const inputs = left.get(entry.key) ?? recall<Inputs>(entry.key) ?? { text: EXAMPLES.Faults, base: "" };
    input.value = inputs.text;
    base.value = inputs.base;
    update();
  }

  function showExample(text: string): void {
    if (base.value !== "" || (input.value !== "" && !showsExample())) {
      leave();
      entry = newEntry(true);
      history.pushState(entry, "");
    }
    input.value = text;
    base.value = "";
    update();
  }

  for (const [name, text] of Object.entries(EXAMPLES)) {
    const button = element("button", "", name);
    button.type = "button";
    button.ariaLabel = `Example: ${name}`;
    button.addEventListener("click", () => showExample(text));
    byId("undo").before(button);
  }
  byId("undo").addEventListener("click", () => {
    // The button is about to be hidden, and would take the keyboard's place in the page with it.
    input.focus({ preventScroll: true });
    history.back();
  });
  for (const field of [input, base]) field.addEventListener("input", update);
  addEventListener("pagehide", leave);
  addEventListener("popstate", ({ state }) => {
    if (!state) return;
    leave();
    enter(state);
  });
  history.replaceState(entry, "");
  enter(entry);
}
