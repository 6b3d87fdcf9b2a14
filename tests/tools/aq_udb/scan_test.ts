import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { Workdir } from "../../support/workdir.ts";
import { startMydb } from "./support.ts";

const TEST_TITLE = '"user","t","c1","c2","c_delta","c3","flag"';

const OUTPUT = [
  ["aq_udb -exp mydb", '"user"', '"ann"', '"bob"', '"Cy"'],
  ["aq_udb -exp mydb:test -top 1", TEST_TITLE, '"ann",123456790,5,2,0,0,"yes"'],
  ["rows -exp mydb:Profile", "ann,3,yes bob,2,Yes Cy,1,yes"],
  ["aq_udb -exp mydb:var", '"Var1","v_seq","label"', "0,0,"],
  ["aq_udb -exp mydb:Test -top 1 -o - -c c2 c1", '"c2","c1"', "2,5"],
  [
    `aq_udb -exp mydb:Test2 -o out.csv -stat; cat out.csv`,
    "aq_udb: rec=1",
    '"user","c2"',
    '"bob",4',
  ],
  ["rows -exp mydb:Test2 -c user c2 Var1 v_seq", "bob,4,0,0"],
  ["rows -exp mydb:Test2 -c 'Test2.*' 'Var.*'", "bob,4,0,0,"],
  ["rows -exp mydb:Test2 -c '*' 'Var.*'", "bob,4,0,0,"],
  ["rows -exp mydb:Test2 -c + Profile.+ 'Profile.*'", "4,2,Yes,bob,2,Yes"],
  ["rows -exp mydb:. -c user profile.hits Var.Var1", "ann,3,0 bob,2,0 Cy,1,0"],
  ["rows -exp mydb:Test -filt 't == 200' -c flag Profile.flag", "no,yes"],
  ["aq_udb -exp mydb:Test2 -c c2:n+%03d user:who", '"n","who"', '004,"bob"'],
  ["aq_udb -exp mydb:Test2 -c ^c2:n+%.1f", '"user","n"', '"bob",4.0'],
  ["rows -exp mydb:Test2 -c '~user' Profile.+ '~Profile.flag'", "4,2"],
  ["aq_udb -cnt mydb", '"field","count"', '"pkey",3'],
  ["aq_udb -cnt mydb:Test -filt 'c1 > 4'", '"field","count"', '"pkey",2', '"row",3'],
  ["rows -cnt mydb:Profile", "pkey,3 row,3"],
  ["aq_udb -scn mydb:Test -filt 'c1 > 4' -stat", "aq_udb: rec=3"],
];

const ORDER_AND_LIMITS = [
  [
    `define '@PKey: i:k @Table:t s:n'
     seq 200000 | aq_pp -d s:n -eval i:k 'ToI(n) % 1000' -imp $db:t
     rows -exp $db:t -sort,dec n -top 3 -c n; rows -exp $db:t -sort k -top 3 -c n`,
    ...["99999 99998 99997", "1000 2000 3000"],
  ],
  ["rows -exp mydb:Test -sort c2 c1 -c c1", "2 9 5 3 1 7"],
  ["rows -exp mydb:Test -sort,dec flag -c c1", "5 2 9 7 1 3"],
  ["rows -exp mydb:Test -sort,ncas,dec flag -top 4 -c c1", "5 2 3 9"],
  ["rows -exp mydb -sort Profile.hits", "Cy bob ann"],
  ["rows -exp mydb:Test -sort n -top 2 -c c1:n", "1 2"],
  ["rows -exp mydb:Test -lim_key 2 -c c1", "5 7 2 1 3"],
  ["rows -exp mydb:Test -filt 'c1 != 5 && c1 != 7 && c1 != 2' -lim_key 1 -c c1", "1 3"],
  ["rows -exp mydb:Test -lim_rec 4 -sort c1 -c c1", "1 2 5 7"],
  ["rows -exp mydb:Test -filt 'c1 != 5' -key_rec 1 -c c1", "7 1 9"],
  ["rows -cnt mydb:Test -key_rec 2 -lim_rec 3", "pkey,2 row,3"],
  ["rows -exp mydb:Test -lim_key 0 -lim_rec 0 -key_rec 0 -top 0 -c c1", "5 7 2 1 3 9"],
  [
    `fresh; for limit in -top -lim_rec; do
       rows -exp $db:Test -var Var1 0 -eval Var1 'Var1 + 1' $limit 2 -c c1; rows -exp $db:var -c Var1
     done`,
    ...["5 7", "6", "5 7", "2"],
  ],
];

const RULES = [
  ["rows -exp mydb:Test -filt 't > 123456789' -c c1", "5 3 9"],
  ["rows -exp mydb:Test -filt '$RowNum == 2 || Profile.hits == 1' -c c1", "7 3 9"],
  ["rows -cnt mydb -filt '$CurSec > 1700000000 && $CurUSec / 1000000 + 1 >= $CurSec'", "pkey,3"],
  ["rows -exp mydb:Test -if -filt 'c1 == 7' -goto next_key -endif -c c1", "5 1 3 9"],
  ["rows -exp mydb:Test -if -filt 'c1 == 7' -goto next_row -endif -c c1", "5 2 1 3 9"],
  ["rows -exp mydb:Test1 -pp,post=next_key Test2 -goto proc_key", "bob,1 bob,3"],
  ["rows -exp mydb -pp Test2 -goto next_key", "ann Cy"],
  ["rows -exp mydb -pp,post=next_key Test2 -goto next_pp -pp,post=next_pp .", "bob"],
  ["rows -exp mydb -pp,post=proc_key Test2 -goto next_pp -pp . -goto next_key", "ann Cy"],
  ["rows -exp mydb -pp . -if -filt 'RowCount(Test) < 2' -goto next_key -endif -endpp", "ann bob"],
  ["rows -exp mydb -pp Test -filt 'c1 > 100'", "ann bob Cy"],
  ["rows -exp mydb -pp Profile -filt 'hits > 1' -pp . -filt 'user > \"b\"'", "bob"],
  ["rows -exp mydb:Test -if -filt '6 / (c1 - c2)' -goto next_row -endif -c c1", "7 3 9"],
  ["rows -exp mydb:Test -if -eval - '6 / (c1 - c2)' -goto next_row -endif -c c1", "7 3"],
  [
    "fresh; rows -exp $db:Test -eval c_delta 'c1 - c2' -c c_delta; rows -exp $db:Test -c c_delta",
    ...["3 0 1 -3 0 8", "3 0 1 -3 0 8"],
  ],
  [
    `fresh; rows -exp $db:Test -pp Test -if -filt 'flag == "yes"' -eval v_seq 'v_seq + 1' \
       -eval c3 v_seq -else -eval c3 0 -endif -bvar v_seq 0 -c c3
     rows -exp $db:Test -if -filt 'c1 > 6' -eval c3 1 -elif -filt 'c1 > 4' -eval c3 2 \
       -elifnot -filt 'c1 < 2' -eval c3 3 -else -eval c3 4 -endif -c c3`,
    ...["1 0 2 0 0 1", "2 1 3 4 3 1"],
  ],
  [
    `fresh; rows -exp $db:Test -var Var1 10 -eval Var1 'Var1 + 1' -c Var1
     rows -exp $db:Test -bvar Var1 0 -eval Var1 'Var1 + 1' -c Var1
     rows -exp $db -pp -bvar Var1 0 -pp Test -eval Var1 'Var1 + c1' -endpp -c Var1
     rows -exp $db -bvar Var1 1 -pp Test -eval Var1 'Var1 + c1' -endpp -c Var1
     aq_udb -scn $db:var -var label '"a\\x41"' -var v_seq 4; rows -exp $db:var
     rows -exp $db:var -var Var1 0 -pp Test -eval Var1 'Var1 + 1' -endpp -eval v_seq 'Var1 * 2'`,
    ...["11 12 13 14 15 16", "1 2 3 1 2 1", "14 4 9", "1 1 1", "1,4,aA", "6,12,aA"],
  ],
  [
    `fresh; rows -exp $db:Test -if -filt 'c1 == 7' -del_row -endif -c c1
     rows -exp $db:Test -pp Test -del_row,post=proc_key -pp . -del_key -endpp -c c1
     aq_udb -scn $db:Test1 -del_row,post=next_key
     aq_udb -scn $db:Test1 -if -filt 'c1 == 3' -del_key,post=next_key -endif
     rows -exp $db:Profile -if -filt 'hits == 3' -del_row,post=next_row -endif
     rows -exp $db:Profile; rows -inf $db`,
    ...["5 2 1 3 9", "2 3", "Cy,1,yes", "ann,0, Cy,1,yes", "2,1,1,2,0,2"],
  ],
  [
    `define '@PKey: i:id @Table:Test i:t'
     seq 20000 | aq_pp -d i:n -eval i:id 'n / 2' -eval i:t '123456789 + (n % 2)' -imp $db:Test
     about() { [ $1 -gt $(($2 * 6 / 10)) -a $1 -lt $(($2 * 14 / 10)) ] && echo right; }
     sample() { rows -exp $db:Test "$@" -filt 'Eval($Random % 100) == 0'; }
     first=$(sample -seed 7); about $(wc -w <<< $first) 200
     [ "$first" = "$(sample -seed 7)" -a "$first" != "$(sample -seed 8)" ] && echo seeded
     about $(rows -exp $db:Test -pp . -filt 'Eval($Random % 100) == 0' -endpp -filt 't > 123456789' | wc -w) 100`,
    ...["right", "seeded", "right"],
  ],
];

const AS_INPUT = [
  ["aq_pp -exp mydb:Test -filt 't > 123456789' -- -c c1", '"c1"', "5", "3", "9"],
  ["aq_pp -exp mydb:Test -- -filt 't > 123456789' -c c1", '"c1"', "5", "3", "9"],
  ["aq_pp -exp mydb -sort,dec Profile.hits -top 1 --", '"user"', '"ann"'],
  ["aq_pp -exp mydb:Test2 -c c2:n+%03d -- -eval n 'n + 1'", '"n"', "5"],
  ["aq_pp -cnt mydb:Test -- -eval count 'count * 2' -o,notitle -", '"pkey",6', '"row",12'],
  ["aq_pp -exp,spec=.conf/mydb.spec,seg=1/1 mydb:Test2 -local -- -c c2", '"c2"', "4"],
  ["aq_pp -exp mydb:Test -filt 'c1 > 99' -- -c c1", '"c1"'],
  ["fresh; aq_pp -exp $db:Test -- -imp $db:Test2; rows -exp $db:Test2 -c c2", "2 7 1 4 4 3 1"],
];

const FAILURES = [
  ["aq_udb -exp mydb:Tset", 2, 'did you mean "Test"'],
  ["aq_udb -exp mydb:Test -filt 'flg == 1'", 2, 'did you mean "flag"'],
  ["aq_udb -exp mydb:Test -c hits", 2, "write Profile.hits"],
  ["aq_udb -exp mydb:Test -c Test2.c2", 2, "use it after -pp Test2"],
  ["aq_udb -exp mydb:var -c user", 2, "Var has none"],
  ["aq_udb -exp mydb -c +", 2, "no column is left"],
  ["aq_udb -scn mydb:Test -eval user flag", 2, "part of the key"],
  ["aq_udb -scn mydb:Test -eval i:new 1", 2, "add it to the spec file"],
  ["aq_udb -scn mydb:Test -eval c1 flag", 2, "ToI()"],
  ["aq_udb -scn mydb:Test -var c1 0", 2, 'no Var column "c1"'],
  ["aq_udb -scn mydb:Test -goto next_pp", 2, "in a -pp group"],
  ["aq_udb -scn mydb:Test -goto constructor", 2, "cannot go to"],
  ["aq_udb -scn mydb -del_row", 2, "use -del_key"],
  ["aq_udb -scn mydb -pp,post=next_row Test", 2, "cannot go to"],
  ["aq_udb -scn mydb -pp Test -if -filt c1 -endpp -endif", 2, "has no -endif"],
  ["aq_udb -scn mydb -endpp", 2, "has no -pp"],
  ["aq_udb -cnt mydb -top 1", 2, "goes with -exp"],
  ["aq_udb -exp mydb -top -1", 2, "whole number"],
  ["aq_udb -exp,seg=3/2 mydb", 2, "seg=2-4/10"],
  ["aq_udb -exp mydb:Test -filt '6 / (c1 - c2)'", 13, 'key "ann"'],
  ["aq_pp -exp mydb:Test -filt '6 / (c1 - c2)' --", 13, 'key "ann"'],
  ["aq_pp -exp mydb:Test -c c1", 2, "needs --"],
  ["aq_pp -exp mydb -o out --", 2, "end them with --"],
  ["aq_pp -exp mydb -stat --", 2, "end them with --"],
  ["aq_pp -f rows.csv -exp mydb --", 2, "remove -f"],
  ["aq_pp -exp mydb:Test -c flag Profile.flag --", 2, "two columns called flag"],
];

Deno.test("scans", async (test) => {
  await using dir = new Workdir();
  await startMydb(dir);
  await test.step("output", () => checkOutputs(dir, OUTPUT));
  await test.step("order and limits", () => checkOutputs(dir, ORDER_AND_LIMITS));
  await test.step("rules", () => checkOutputs(dir, RULES));
  await test.step("as the input of aq_pp", () => checkOutputs(dir, AS_INPUT));
  await test.step("failures", () => checkFailures(dir, FAILURES));
});
