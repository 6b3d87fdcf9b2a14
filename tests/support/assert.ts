/** Every test takes its assertions from here. */
export { default as assert } from "node:assert/strict";
