import { init } from "../src/index.ts";
import { byId } from "./dom.ts";
import { setUpInputs } from "./examples.ts";
import { inspect } from "./inspect.ts";
import { setUpReport } from "./report.ts";
import { copyWritten } from "./written.ts";

// A first visit has no state yet.
const isReturn = history.state !== null;
setUpInputs(inspect);
setUpReport(isReturn);
byId("copy").addEventListener("click", copyWritten);

const { name, reason } = await init();
byId("engine").textContent = name === "wasm" ? "Engine: Wasm SIMD" : `Engine: TypeScript (${reason})`;
