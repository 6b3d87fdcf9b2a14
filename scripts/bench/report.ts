/** The traffic report, beside GoAccess's. */
import { TRAFFIC } from "./data/traffic.ts";
import { aq, type Job, OUTPUT } from "./job.ts";
import { type Bench, fill, own, RATIO, run } from "./runner.ts";
import { cell } from "./sections.ts";
import { quoted } from "./shell.ts";
import { ResultTable, times } from "./table.ts";

const PAGE = "report.html";

/** Writes the hits and the bytes that a page shows. Each pattern ends with one of them. */
function totals(hits: string, bytes: string): string {
  const figure = (pattern: string) => `"$(grep -oE -m 1 ${quoted(pattern)} ${PAGE} | tr -cd 0-9)"`;
  return `printf 'hits,bytes\\n%s,%s\\n' ${figure(hits)} ${figure(bytes)} > ${OUTPUT}`;
}

export const REPORT_JOB: Job = {
  name: "report on a web log",
  inputs: [TRAFFIC],
  ways: [
    aq(`loginf -f ${TRAFFIC.file} -o_web ${PAGE}`, {
      after: totals("Hits</dt><dd>[0-9,]+", "<small>[0-9,]+ bytes"),
    }),
    {
      side: "GoAccess",
      command: `goaccess ${TRAFFIC.file} --no-global-config --log-format=COMBINED ` +
        `--no-progress -o ${PAGE}`,
      after: totals('"valid_requests": *[0-9]+', '"bandwidth": *[0-9]+'),
    },
  ],
};

export function reportTable(bench: Bench): Promise<ResultTable> {
  const table = new ResultTable(
    "Time and peak memory. The ratio is GoAccess's time over aq's.",
    "job",
    [{ title: "aq", width: 20 }, { title: "GoAccess", width: 20 }, RATIO],
  );
  return fill(bench, table, [REPORT_JOB], async (job) => {
    const results = await run(bench, job, ["GoAccess"]);
    const peer = results.get("GoAccess");
    const ratio = peer && peer.milliseconds / own(results).milliseconds;
    return [cell(own(results)), cell(peer), times(ratio)];
  });
}
