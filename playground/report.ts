// The half of the page that makes a report of files.

import { counted } from "../src/report/html.ts";
import { byId, element, visible } from "./dom.ts";
import { type Choice, listDropped, listed } from "./files.ts";
import type { Message, Task } from "./report-worker.ts";
import { recall, remember } from "./session.ts";

const DRAG_EVENTS = ["dragover", "dragleave", "drop"] as const;

interface Report {
  html: string;
  status: string;
}

const progress = byId<HTMLProgressElement>("progress");
let worker: Worker | undefined;
let report: Report | undefined;

function size(bytes: number): string {
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** Ends any reading that is under way, and takes the last report away. */
function enter(state: "idle" | "reading" | "report", status: string): void {
  worker?.terminate();
  worker = report = undefined;
  document.getElementById("report")?.remove();
  byId("log-status").textContent = status;
  // A button that is hidden would take the keyboard's place in the page with it.
  if (document.activeElement === byId("cancel")) byId("file").focus();
  progress.hidden = byId("cancel").hidden = state !== "reading";
  byId("save").hidden = state !== "report";
}

/** Each report has a new frame: a second document in one frame would be a step for the Back button. */
function showReport(shown: Report, isNew: boolean): void {
  enter("report", shown.status);
  report = shown;
  const frame = Object.assign(element("iframe", "wide"), { id: "report", title: "The report", srcdoc: shown.html });
  frame.sandbox.add("allow-same-origin");
  frame.addEventListener("load", () => {
    const page = frame.contentDocument;
    if (!page) return;
    // The frame is as tall as the report, so that only the page scrolls.
    const fit = (): void => {
      frame.style.height = `${Math.ceil(page.documentElement.getBoundingClientRect().height)}px`;
    };
    fit();
    new ResizeObserver(fit).observe(page.documentElement);
    // A drag over the frame does not reach the page, and a drop there would make the browser open the file.
    for (const type of DRAG_EVENTS) page.addEventListener(type, onDrag);
    if (isNew) frame.scrollIntoView({ block: "start" });
  });
  byId("main").append(frame);
}

/** Gives up on the files before. */
async function reportOn({ names, files: listing }: Choice): Promise<void> {
  const name = names.length === 1 ? visible(names[0]) : counted(names.length, "file");
  enter("reading", `Reading ${name}…`);
  const own = new Worker("report-worker.js", { type: "module" });
  worker = own;
  own.addEventListener("error", () => enter("idle", `Cannot read ${name}: the worker did not start`));
  const files = await listing;
  if (worker !== own) return;
  if (files.length === 0) return enter("idle", `There are no files in ${name}`);
  const total = files.reduce((sum, { file }) => sum + (file?.size ?? 0), 0);
  const started = performance.now();

  function showProgress(bytes: number): void {
    progress.value = total > 0 ? bytes / total : 1;
    const rate = (1000 * bytes) / (performance.now() - started || 1);
    byId("log-rate").textContent = `${size(bytes)} of ${size(total)}, ${size(rate)}/s`;
  }

  showProgress(0);
  own.addEventListener("message", ({ data }: MessageEvent<Message>) => {
    showProgress(data.kind === "progress" ? data.bytes : total);
    if (data.kind === "failure") enter("idle", `Cannot read ${name}: ${data.cause}`);
    if (data.kind !== "report") return;
    const status = `${name}: ${counted(data.links, "link")}${data.unread > 0 ? "; some input could not be read" : ""}`;
    showReport({ html: data.html, status }, true);
  });
  own.postMessage({ names, files } satisfies Task);
}

/** The whole page takes files: one that missed its target would make the browser leave. */
function onDrag(event: DragEvent): void {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  byId("drop").classList.toggle("active", event.type === "dragover");
  if (event.type !== "drop" || event.dataTransfer.files.length === 0) return;
  void reportOn(listDropped(event.dataTransfer));
  byId("files").scrollIntoView({ block: "start" });
}

function save(): void {
  const href = URL.createObjectURL(new Blob([report?.html ?? ""], { type: "text/html" }));
  Object.assign(element("a", ""), { href, download: "link-report.html" }).click();
  URL.revokeObjectURL(href);
}

/** `isReturn` says that the user has come back to the page, and expects the report that it showed. */
export function setUpReport(isReturn: boolean): void {
  for (const type of DRAG_EVENTS) document.addEventListener(type, onDrag);
  const chooser = byId<HTMLInputElement>("file");
  chooser.addEventListener("change", () => {
    const files = [...(chooser.files ?? [])].map(listed);
    if (files.length > 0) void reportOn({ names: files.map(({ name }) => name), files: Promise.resolve(files) });
    // So that the same file can be chosen again.
    chooser.value = "";
  });
  byId("cancel").addEventListener("click", () => enter("idle", "Cancelled"));
  byId("save").addEventListener("click", save);
  addEventListener("pagehide", () => remember("report", report ?? null));
  const earlier = isReturn ? recall<Report>("report") : undefined;
  if (earlier) showReport(earlier, false);
}
