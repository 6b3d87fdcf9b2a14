/** A workbook's sheet reaches the readers as CSV in UTF-8, whatever dialect the options name. */
import { inputName, readFailure, type Source, withSheetAsText } from "../io/mod.ts";
import { COMMA } from "../memory/mod.ts";
import { Exit, ToolError } from "../messages/mod.ts";
import type { SourcePlan } from "./_input_plan.ts";

const SHEET_DIALECT = { format: "csv", separator: COMMA, quoted: true } as const;
const SHEET_LENIENCY = {
  separator: [COMMA],
  skipsSpaces: false,
  doublesQuotes: true,
  escapes: false,
};

function asSheet(plan: SourcePlan): SourcePlan {
  const { options, detection } = plan;
  const lenient = options.lenient && { ...options.lenient, ...SHEET_LENIENCY };
  return {
    ...plan,
    options: { ...options, ...SHEET_DIALECT, lenient, encoding: undefined, sheet: undefined },
    detection: detection && { ...detection, ...SHEET_DIALECT },
  };
}

/** The plan and the source as they are, or those of the chosen sheet if the input is a workbook. */
export async function withSheet(
  plan: SourcePlan,
  raw: Source,
): Promise<{ plan: SourcePlan; source: Source }> {
  const { sheet, format, messageLimit, lenient, verbatim, separator } = plan.options;
  const name = inputName(plan.path);
  const remedy = lenient && "File:::Sheet chooses one";
  const choice = { name, sheet, remedy, isQuiet: messageLimit === 0 };
  const { isWorkbook, source } = await withSheetAsText(raw, choice)
    .catch((error) => Promise.reject(readFailure(name, error)));
  const refusal = (problem: string) => new ToolError(Exit.inputProcessing, `${name}: ${problem}`);
  if (!isWorkbook) {
    if (sheet !== undefined) throw refusal(`it is not a workbook, so it has no sheet "${sheet}"`);
    return { plan, source };
  }
  // Records that are passed on as they stand would be joined with the wrong separator.
  if (format !== "csv" || plan.detection?.logFormat || (verbatim && separator !== COMMA)) {
    throw refusal("it is a workbook; leave out the format and the separators");
  }
  return { plan: asSheet(plan), source };
}
