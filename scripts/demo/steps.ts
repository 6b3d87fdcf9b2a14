/** The demo's commands. Each is printed and then given to bash exactly as printed. */

export interface Step {
  readonly about: string;
  readonly command: string;
}

/** The funnel of the made-up log. */
export const SHOP_FUNNEL = ["/", "/cart", "/paid"];

/** Lists the runs of three pages, commonest first. */
export const PATHS_COMMAND = "aq_udb -paths web:hit path";

/** A path that needs no escapes, in an expression or in the shell. */
const PLAIN_PATH = /^"(\/[\w/.~%+-]*)"$/;

export function startStep(port: number): Step {
  return {
    about: `The demo has its own Udb server, on port ${port}. Elsewhere an import starts one.`,
    command: `udbd -q start ${port}`,
  };
}

export function stopStep(port: number): Step {
  return { about: "Stop the server.", command: `udbd stop ${port}` };
}

/** `log` must be a file name that needs no quoting. */
export function importStep(log: string): Step {
  return {
    about: "Load the raw log, by client. With eok, a broken line is reported and skipped.",
    command: `aq_pp -f,eok ${log} -imp,key=ip,time=ts web:hit`,
  };
}

/** The first run of three different pages in the output of `PATHS_COMMAND`, if there is one. */
export function commonestFunnel(paths: string): string[] | undefined {
  return paths.split("\n").values()
    .map((line) => line.split(",", 3).flatMap((field) => field.match(PLAIN_PATH)?.[1] ?? []))
    .find((pages) => new Set(pages).size === 3);
}

export function questionSteps(funnel: readonly string[]): Step[] {
  const steps = funnel.map((page) => `-step 'path == "${page}"'`).join(" ");
  return [
    {
      about: "How many clients see these pages in order, within an hour?",
      command: `aq_udb -funnel web:hit -within 1h \\\n    ${steps}`,
    },
    {
      about: "How many of each day's new clients come back on the days after?",
      command: "aq_udb -retain web:hit -every day",
    },
    {
      about: "How many hits do most visits have? A gap of over 30 minutes starts a new visit.",
      command: "aq_udb -visits web:hit -by hits -top 5",
    },
    {
      about: "Which pages are asked for most, and for how many bytes?",
      command: "aq_udb -exp web:hit -by path SUM:bytes -top 5",
    },
  ];
}
