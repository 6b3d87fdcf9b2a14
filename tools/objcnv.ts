/** objcnv is aq_pp with no rules, and with options for the attributes of JSON and XML input. */
import {
  type Clause,
  type Command,
  type Entry,
  named,
  parseClauses,
  SETTING_OPTIONS,
} from "../core/cli/mod.ts";
import { spreadNotitle } from "../core/formats/writing.ts";
import { usageError } from "../core/messages/mod.ts";
import { OLDER_RECORD_OPTIONS, RECORD_TABLES } from "../core/run/mod.ts";
import { runClauses } from "./aq_pp/mod.ts";

const OPTIONS: readonly Entry[] = [
  { syntax: "-jsn", help: "The input is JSON." },
  { syntax: "-xml", help: "The input is XML." },
  { syntax: "-f[,Attributes] File...", help: "The files to read. Default: -, standard input." },
  { syntax: "-base KeyPath", help: "Put this before the key path of each column." },
  { syntax: "-d Column...", help: "The columns, each as Type[,Attributes]:Name[:KeyPath]." },
  { syntax: "-o[,Attributes] File", help: "Write the rows. Default: -, standard output." },
  { syntax: "-c Column...", help: "The columns of the output before it. Default: all." },
  ...SETTING_OPTIONS,
];

const STANDARD_INPUT: Clause = { name: "-f", attributes: [], args: ["-"] };

function run(args: string[]): Promise<void> {
  const clauses = spreadNotitle(parseClauses(args, OPTIONS, OLDER_RECORD_OPTIONS));
  const common = [
    ...named(clauses, "-jsn", "-xml").map(({ name }) => name.slice(1)),
    ...named(clauses, "-base").map(({ args }) => `base=${args[0]}`),
  ];
  const files = named(clauses, "-f");
  const inputs = (files.length > 0 ? files : [STANDARD_INPUT]).map((file) => {
    const attributes = [...common, ...file.attributes];
    if (!attributes.some((attribute) => /^(jsn|xml)$/i.test(attribute))) {
      throw usageError("the input's format is missing; give -jsn or -xml");
    }
    return { ...file, attributes };
  });
  const others = clauses.filter(({ name }) => !["-jsn", "-xml", "-base", "-f"].includes(name));
  return runClauses([...inputs, ...others]);
}

export const command: Command = {
  synopsis: ["-jsn|-xml [-f File...] [-base KeyPath] -d Column... [-o File] [-c Column...]"],
  options: OPTIONS,
  tables: RECORD_TABLES,
  examples: [
    {
      about: "Two fields of each line of JSON",
      command: "objcnv -jsn -f events.json -d l:id s:user:user.name",
    },
    {
      about: "A row for each item of an XML feed",
      command: "objcnv -xml -f feed.xml -base 'rss.channel.item[*]' -d s:title s:link",
    },
  ],
  common: {
    "Options": ["-jsn", "-xml", "-f", "-base", "-d", "-o", "-c"],
    "Column types": ["S", "F", "L"],
  },
  run,
};
