/** The two ways in which a Parquet file can fail to be read. */
import { Exit, ToolError } from "../../messages/mod.ts";

export function damaged(cause: string): ToolError {
  return new ToolError(
    Exit.inputRead,
    `the Parquet data is damaged: ${cause}; copy or write the file again`,
  );
}

export function wrongEncoding(): ToolError {
  return damaged("a page's encoding is unknown, or does not suit its values");
}

export function unsupported(feature: string, remedy = "write the file without that"): ToolError {
  return new ToolError(Exit.inputProcessing, `${feature} is not supported; ${remedy}`);
}
