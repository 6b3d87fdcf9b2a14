/** The demo's commands. Each is printed and then given to bash exactly as printed. */

export interface Step {
  readonly about: string;
  readonly command: string;
}

export function startStep(port: number): Step {
  return { about: "Start an in-memory database server.", command: `udbd start ${port}` };
}

export function stopStep(port: number): Step {
  return { about: "Stop the server.", command: `udbd stop ${port}` };
}

/** `log` must be a file name that needs no quoting. */
export function analysisSteps(port: number, log: string): Step[] {
  return [
    {
      about: "Describe the database: for each client, a table of hits and one row of totals.",
      command: `mkdir .conf && cat > .conf/web.spec <<'END'
@Server:
  127.0.0.1:${port}
@PKey:
  s:client
@Table:hit
  i:time s:request i:status l:bytes
@Vector:visitor
  i,+add:hits l,+add:bytes
@Var:
  i:previous l,+add:visits l,+add:total_bytes
END`,
    },
    { about: "Create it.", command: "aq_udb -crt web" },
    {
      about: "Parse the log and load both. With eok, a broken line is reported and skipped.",
      command: String.raw`aq_pp -stat -f,div,eok ${log} \
    -d s:client sep:' ' x sep:' [' s:date sep:'] "' s,clf:request sep:'" ' \
       i:status sep:' ' l:bytes sep:' "' s,clf:referrer sep:'" "' s,clf:agent sep:'"' \
    -eval i:time 'DateToTime(date, "%d.%b.%Y.%H.%M.%S.%z")' -eval i:hits 1 \
    -imp web:hit -imp web:visitor`,
    },
    {
      about: "Count the hits by status.",
      command: "aq_udb -exp web:hit -o,aq - -c status | aq_cnt -f,aq - -kX - - status",
    },
    { about: "Put each client's hits in order of time.", command: "aq_udb -ord web:hit time" },
    {
      about: "Count clients (pkey) and records (row). A gap over 1,800 s starts a new visit.",
      command: String.raw`aq_udb -cnt web:hit -bvar previous 0 \
    -if -filt 'time - previous > 1800' -eval visits 'visits + 1' -endif \
    -eval previous time -eval total_bytes 'total_bytes + bytes'`,
    },
    {
      about: "Show the visits and bytes that this added up.",
      command: "aq_udb -exp web:var -c visits total_bytes",
    },
    {
      about: "Show the busiest clients.",
      command: "aq_udb -exp web:visitor -sort,dec hits -top 5 -c client hits bytes",
    },
  ];
}
