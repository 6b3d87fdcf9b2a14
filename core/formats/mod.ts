/**
 * Records in. `planInput` reads `-f` and `-d`, `Input` settles the columns, and a `RecordReader`
 * gives typed batches. `writing.ts` is records out, `detection.ts` samples an input without `-d`,
 * and `fields.ts` is the column spec.
 */
export * from "./_advice/foreign.ts";
export * from "./_advice/spec_text.ts";
export * from "./_batch.ts";
export * from "./_delimited/lenient.ts";
export * from "./_detect/json_keys.ts";
export * from "./_detect/names.ts";
export * from "./_detect/value_kind.ts";
export * from "./_format.ts";
export * from "./input.ts";
export * from "./_input_formats.ts";
export * from "./_input_help.ts";
export * from "./_input_plan.ts";
export * from "./_notation.ts";
export * from "./_parser.ts";
export * from "./_ragged.ts";
export * from "./_reader.ts";
export * from "./_readings.ts";
export * from "./_stream.ts";
