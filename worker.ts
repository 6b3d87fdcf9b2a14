/** The entry point of every worker thread. Only the code of the task at hand is loaded. */
import type { Task } from "./core/run/mod.ts";
import { serve } from "./core/run/worker_side.ts";

const TASKS: Record<string, () => Promise<{ task: Task }>> = {
  aq_pp: () => import("./tools/aq_pp/task.ts"),
  aq_cnt: () => import("./tools/aq_cnt/task.ts"),
  aq_cnt_rules: () => import("./tools/aq_cnt/rules.ts"),
  aq_cat: () => import("./core/run/printer.ts"),
  loginf: () => import("./core/profile/profiler.ts"),
  aq_ord: () => import("./core/order/packer.ts"),
  sql: () => import("./core/sql/scanner.ts"),
};

if (self.name === "merge") {
  addEventListener("message", async (event) => {
    await (await import("./core/joins/merge_feeder.ts")).feed((event as MessageEvent).data);
  });
} else if (self.name === "udb") {
  import("./server/threads/worker_side.ts").then(({ serveJobs }) => serveJobs());
} else if (self.name === "parquet") {
  addEventListener("message", async (event) => {
    const { answer } = await import("./core/formats/writers/parquet/encoder_side.ts");
    answer((event as MessageEvent).data);
  });
} else if (self.name === "sort") {
  const loading = import("./core/order/sorter_side.ts");
  addEventListener(
    "message",
    async (event) => (await loading).answer((event as MessageEvent).data),
  );
} else {
  serve(async (name) => (await TASKS[name]()).task);
}
