/**
 * Bytes in and out. A `Source` is opened by name, unpacked and decoded, and read through a
 * `Window`; a `Sink` is written. The other public files are for what only some runs need.
 */
export * from "./codecs/_clutter.ts";
export * from "./_compression.ts";
export * from "./_encoding.ts";
export * from "./_libc.ts";
export * from "./_missing.ts";
export * from "./_open_source.ts";
export * from "./_poller.ts";
export * from "./s3/_address.ts";
export * from "./_schemes.ts";
export * from "./_shrinking.ts";
export * from "./_sink.ts";
export * from "./_sink_kinds.ts";
export * from "./_small_file.ts";
export * from "./_source.ts";
export * from "./_tar_header.ts";
export * from "./_temporary.ts";
export * from "./_window.ts";
export * from "./_workbook.ts";
export * from "./workbook/_references.ts";
