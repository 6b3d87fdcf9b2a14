/**
 * The libraries and lists behind `core/visitors`. This folder is built into a script of its own, so
 * it imports nothing else of aq's: it would get a second heap.
 */
export * from "./agent.ts";
export * from "./geo_table.ts";
export * from "./country_name.ts";
export * from "./search_engines.ts";
