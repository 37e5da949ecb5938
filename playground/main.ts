import { init } from "../src/index.ts";
import { byId, element } from "./dom.ts";
import { inspect } from "./inspect.ts";
import { setUpReport } from "./report.ts";

const EXAMPLES = {
  Faults: {
    base: "https://example.com/shop/",
    text: [
      "HTTP/2 200",
      "content-type: text/html",
      "link: </fonts/text.woff2>; rel=preload; as=font",
      "link: <?page=2>; rel='next' <?page=9>; rel=last",
      "link: <https://example.com/shop>; rel=canonicle",
    ].join("\n"),
  },
  Paging: {
    base: "",
    text: '<https://api.example.com/items?page=2>; rel="next", <https://api.example.com/items?page=9>; rel="last"',
  },
  Languages: {
    base: "https://example.com/book/chapter3",
    text: `Link: <chapter4>; rel="next"; title*=UTF-8'de'n%C3%A4chstes%20Kapitel, </fr/>; rel=alternate; hreflang=fr`,
  },
};

const input = byId<HTMLTextAreaElement>("input");
const base = byId<HTMLInputElement>("base");

function load(example: { base: string; text: string }): void {
  input.value = example.text;
  base.value = example.base;
  inspect();
}

async function copy(): Promise<void> {
  try {
    await navigator.clipboard.writeText(byId("written").textContent ?? "");
    byId("copy").textContent = "Copied";
  } catch {
    getSelection()?.selectAllChildren(byId("written"));
    byId("copy").textContent = "Selected: press Ctrl+C";
  }
}

for (const [name, example] of Object.entries(EXAMPLES)) {
  const button = element("button", "", name);
  button.type = "button";
  button.ariaLabel = `Example: ${name}`;
  button.addEventListener("click", () => load(example));
  byId("examples").append(button);
}
input.addEventListener("input", inspect);
base.addEventListener("input", inspect);
byId("copy").addEventListener("click", copy);
setUpReport();

load(EXAMPLES.Faults);
const { name, reason } = await init();
byId("engine").textContent = name === "wasm" ? "Engine: Wasm SIMD" : `Engine: TypeScript (${reason})`;
