/** The exit codes for mistakes in the flags and for the output, as in q 3.1.6. */
export const FlagExit = {
  query: 1,
  format: 1,
  encodingFailed: 3,
  delimiter: 5,
  inputEncoding: 10,
  mode: 13,
  fieldLimit: 31,
  inputQuoting: 55,
  outputQuoting: 56,
  cachingMode: 85,
  columnCount: 90,
  attachedCount: 99,
  badDefaults: 199,
  outputEncoding: 200,
  noDefaults: 244,
} as const;
