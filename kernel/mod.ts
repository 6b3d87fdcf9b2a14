// The kernel's exports. This folder is AssemblyScript: `deno task kernel` compiles it.
export { findPattern } from "./search";
