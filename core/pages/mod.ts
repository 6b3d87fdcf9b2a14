/**
 * Self-contained HTML pages. `markup` keeps text from becoming HTML, `chartPage` is the frame,
 * `barList` and `timeChart` draw, and `resultPage` chooses a chart for a tool's rows. `wording.ts`
 * puts figures in words.
 */
export * from "./_bars.ts";
export * from "./_frame.ts";
export * from "./_markup.ts";
export * from "./_result.ts";
export * from "./_result_page.ts";
export * from "./_time_chart.ts";
export * from "./wording.ts";
