/** The input format for logs. Detection settles its grammar, and its fields are found by name. */
import type { InputFormat, Layout, Splitter } from "../_format.ts";
import { CriSplitter } from "./cri_splitter.ts";
import { PairSplitter } from "./pair_splitter.ts";
import { TemplateSplitter } from "./template_splitter.ts";
import { W3cSplitter } from "./w3c_splitter.ts";

export const LOG_NAMES = [
  ...["common", "combined", "vhost", "w3c", "alb", "elb", "s3"],
  ...["syslog", "logfmt", "ltsv", "cri"],
];

function createSplitter(layout: Layout): Splitter {
  const grammar = layout.options.log!;
  switch (grammar.syntax) {
    case "templates":
      return new TemplateSplitter(layout, grammar.templates);
    case "cri json":
      return new CriSplitter(layout, grammar.templates);
    case "w3c":
      return new W3cSplitter(layout, grammar.titles, grammar.separator);
    default:
      return new PairSplitter(layout, grammar.syntax);
  }
}

export const LOG_INPUT: InputFormat = {
  syntax: "log=Name",
  help: `A log: ${LOG_NAMES.join(", ")}.`,
  text: true,
  keyed: true,
  isDivisible: ({ options: { log } }) => log?.syntax !== "w3c" || log.isUniform,
  createSplitter,
};
