/** Input that used to change without a word. */
import { testCommands } from "./support/commands.ts";

const time = (date, format) =>
  `printf '%s\\n' '${date}' '${date}' | TZ=UTC rows -d s:d -eval ls:t 'DateToTime(d, "${format}")' -c t | uniq`;

testCommands("a date format warns once of what it wrongly leaves over", [
  [
    time("03/01/2024", "%m/%d/%y"),
    "1583020800\n",
    /^[^\n]*ignores more digits.*write %Y[^\n]*$/,
    0,
  ],
  [time("2024-03-01 01:00:30 PM", "%Y-%m-%d %H:%M"), "1709254800\n", /^[^\n]*add %p$/, 0],
  [time("2024-03-01T01:00:00.5+02:00", "%Y-%m-%dT%H:%M:%S"), "1709254800\n", /^[^\n]*a zone.*$/, 0],
  [time("2024-03-01 01:00 EST", "%Y-%m-%d %H:%M"), "1709254800\n", /^[^\n]*a zone.*$/, 0],
  [time("2024-03-01T01:00:00.5Z", "%Y-%m-%dT%H:%M:%S"), "1709254800\n"],
  [time("2024-03-01 01:00 PM +02:00", "%Y-%m-%d"), "1709251200\n"],
  [time("1 March 2024 00:59:60 INFO", "%d %b %Y %H:%M:%S"), "1709254800\n"],
  [time("March 1 2024", "%b...%d %Y"), "1709251200\n"],
]);

testCommands("detection trims nothing inside quotes", [
  ["rows -f padded.csv", '"a","x",1\n"a ","y",2\n" b""","z",3\n"c","w",4\n'],
  ["loginf -f padded.csv -o_pp_col - | head -1", "S,trm=outside:key\n"],
  [`echo ' "a " , " 7"' | rows -d s,trm=outside:k i,trm=outside:n`, '"a ",7\n'],
], { "padded.csv": 'key,note,n\n"a", x,1\n"a ",y,2\n " b""" ,z,3\nc ,w,4\n' });
