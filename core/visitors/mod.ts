/**
 * Who a visitor is: the browser or bot of a user agent, the country of an address, and the search
 * behind a referrer. The files here are small and work on the heap. The libraries, and all else
 * that is large, are in `_knowledge/`, which a thread loads when it first needs it.
 */
export * from "./_agents.ts";
export * from "./_locations.ts";
export { countryFile, KNOWLEDGE_FILE, packagedCountries } from "./_files.ts";
export * from "./_names.ts";
