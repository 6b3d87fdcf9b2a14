/**
 * The expression language. `checkExpression` turns text into a typed tree of nodes, with names
 * from a `Scope`, and `emit` writes that into a `Code`. `lexer.ts` stands alone, for those who
 * need only tokens.
 */
export * from "./check.ts";
export * from "./_code.ts";
export * from "./_coerce.ts";
export * from "./_concatenate.ts";
export * from "./_emit.ts";
export { decodeUrl, encodeUrl } from "./_encodings.ts";
export * from "./_fold.ts";
export { parameterFinder } from "./_functions/query.ts";
export { Replacer } from "./_functions/regex.ts";
export * from "./_functions/table.ts";
export * from "./_keys.ts";
export * from "./_maps/map_from.ts";
export * from "./_maps/map_to.ts";
export * from "./_matching.ts";
export * from "./_random.ts";
export * from "./_scope.ts";
export * from "./_tree.ts";
