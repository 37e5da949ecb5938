// The half of the page that makes a report of files.

import { counted } from "../src/report/html.ts";
import { byId, element, visible } from "./dom.ts";
import type { Message } from "./report-worker.ts";

const DRAG_EVENTS = ["dragover", "dragleave", "drop"] as const;

const frame = byId<HTMLIFrameElement>("report");
const progress = byId<HTMLProgressElement>("progress");
let worker: Worker | undefined;

function size(bytes: number): string {
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** Ends any reading that is under way. */
function enter(state: "idle" | "reading" | "report", status: string): void {
  worker?.terminate();
  worker = undefined;
  byId("log-status").textContent = status;
  // A button that is hidden would take the keyboard's place in the page with it.
  if (document.activeElement === byId("cancel")) byId("file").focus();
  progress.hidden = byId("cancel").hidden = state !== "reading";
  frame.hidden = byId("save").hidden = state !== "report";
}

/** Gives up on the files before. */
function reportOn(files: File[]): void {
  const name = files.length === 1 ? visible(files[0].name) : counted(files.length, "file");
  const total = files.reduce((sum, file) => sum + file.size, 0);
  const started = performance.now();

  function showProgress(bytes: number): void {
    progress.value = total > 0 ? bytes / total : 1;
    const rate = (1000 * bytes) / (performance.now() - started || 1);
    byId("log-rate").textContent = `${size(bytes)} of ${size(total)}, ${size(rate)}/s`;
  }

  enter("reading", `Reading ${name}…`);
  showProgress(0);
  worker = new Worker("report-worker.js", { type: "module" });
  worker.addEventListener("error", () => enter("idle", `Cannot read ${name}: the worker did not start`));
  worker.addEventListener("message", ({ data }: MessageEvent<Message>) => {
    showProgress(data.kind === "progress" ? data.bytes : total);
    if (data.kind === "failure") enter("idle", `Cannot read ${name}: ${data.cause}`);
    if (data.kind !== "report") return;
    frame.srcdoc = data.html;
    enter(
      "report",
      `${name}: ${counted(data.links, "link")}${data.unread > 0 ? "; some input could not be read" : ""}`,
    );
  });
  worker.postMessage(files);
}

/** The whole page takes files: one that missed its target would make the browser leave. */
function onDrag(event: DragEvent): void {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  byId("drop").classList.toggle("active", event.type === "dragover");
  if (event.type !== "drop" || event.dataTransfer.files.length === 0) return;
  reportOn([...event.dataTransfer.files]);
  byId("drop").scrollIntoView({ block: "start" });
}

function save(): void {
  const href = URL.createObjectURL(new Blob([frame.srcdoc], { type: "text/html" }));
  Object.assign(element("a", ""), { href, download: "link-report.html" }).click();
  URL.revokeObjectURL(href);
}

export function setUpReport(): void {
  // The frame is as tall as the report, so that only the page scrolls.
  const fit = new ResizeObserver(([{ target }]) => {
    frame.style.height = `${Math.ceil(target.getBoundingClientRect().height)}px`;
  });
  frame.addEventListener("load", () => {
    fit.disconnect();
    if (frame.contentDocument) fit.observe(frame.contentDocument.documentElement);
    // A drag over the frame does not reach the page, and a drop there would make the browser open the file.
    for (const type of DRAG_EVENTS) frame.contentDocument?.addEventListener(type, onDrag);
  });
  for (const type of DRAG_EVENTS) document.addEventListener(type, onDrag);
  const chooser = byId<HTMLInputElement>("file");
  chooser.addEventListener("change", () => {
    if (chooser.files?.length) reportOn([...chooser.files]);
    // So that the same file can be chosen again.
    chooser.value = "";
  });
  byId("cancel").addEventListener("click", () => enter("idle", "Cancelled"));
  byId("save").addEventListener("click", save);
}
