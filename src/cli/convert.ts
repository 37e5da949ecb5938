import { type Command, Option } from "commander";
import type { ConvertOptions } from "./convert-run.ts";
import { addFetchFlags } from "./inputs.ts";
import { addExamples, engineOption, parseLength } from "./options.ts";

export const CONVERT_FORMATS = ["header", "linkset", "linkset-json", "core", "core-json", "hal"] as const;

export function addConvert(program: Command): void {
  const format = (flags: string, description: string): Option =>
    new Option(flags, description).choices(CONVERT_FORMATS).makeOptionMandatory();
  const command = program
    .command("convert")
    .description("write the links of a document in another format")
    .argument("[file]", "the document, its URL, or - for standard input", "-")
    .addOption(format("--from <format>", "the format of the input; linkset also reads TimeMaps"))
    .addOption(format("--to <format>", "the format of the output"))
    .option("--base <url>", "resolve targets and anchors against this URL")
    .option("--default-rel <rel>", "the relation type of links that have none")
    .option("--numbers", "write sz and ct as numbers in core-json")
    .option("--first-only", "keep only the first of a repeated parameter in core and core-json input")
    .option("--strict", "stop with exit code 1 at the first problem in the input")
    .addOption(engineOption())
    .option("--max-length <bytes>", "the most input to hold in memory (default: 256M)", parseLength)
    .option("-q, --quiet", "say nothing of repairs, or of what the output cannot hold")
    .action(async (file: string, options: ConvertOptions) => {
      // Loaded only now, so that the other commands start without it.
      const { convert } = await import("./convert-run.ts");
      await convert(file, options);
    });
  addFetchFlags(command);
  addExamples(command, [
    "# What is this TimeMap as JSON?",
    "linkwire convert --from linkset --to linkset-json timemap.link",
    "linkwire convert --from hal --to header --base https://api.example.com/ order.json",
    `echo '</temp>;rt="temperature";ct=0' | linkwire convert --from core --to core-json --numbers`,
  ]);
}
