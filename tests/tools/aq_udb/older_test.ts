/** The spellings of the three older editions. */
import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { Workdir } from "../../support/workdir.ts";
import { startMydb } from "./support.ts";

/** A filter on the flags "yes", "no", "yes", "no", "Yes" and "yes", and the rows that pass. */
const OPERATORS = [
  ['~~ "y?s"', "5 2 9"],
  ['~~~ "Y*"', "5 2 3 9"],
  ['!~ "y*"', "7 1 3"],
  ['!~~ "y*"', "7 1"],
  ['## "^y.*s"', "5 2 9"],
  ['~## "^Y"', "5 2 3 9"],
  ['!# "^y"', "7 1 3"],
  ['!~# "^y"', "7 1"],
].map(([test, rows]) => [`rows -exp Test -filt 'flag ${test}' -c c1`, rows]);

const OUTPUTS = [
  ["rows -exp Test -filt 't > 123456789' -c c1", "5 3 9"],
  ["rows -spec .conf/mydb.spec -exp Test2; rows -exp Test2 -db mydb", "bob,4", "bob,4"],
  ["rows -exp_usr; rows -db mydb -exp .; rows -cnt_usr", "ann bob Cy", "ann bob Cy", "pkey,3"],
  ["aq_udb -scn_usr -stat -tag nightly", "aq_udb:nightly rec=3"],
  ["aq_udb -probe; aq_udb -probe mydb:; aq_udb -db mydb -probe"],
  ["aq_udb -exp Test2 -notitle -c '!user'", "4"],
  ["aq_udb -exp Test2 -eval - 0 -o,esc,noq -", "user,c2", "bob,4"],
  ["rows -exp Test -lim_usr 1 -c c1", "5 7 2"],
  ["rows -exp_usr -sort; rows -exp Test -sort c1 -dec -top 2 -c c1", "Cy ann bob", "9 7"],
  ["rows -exp Test1 -pp Test2 -pp_goto proc_bucket -pp_end_of_scan next_bucket", "bob,1 bob,3"],
  ["rows -exp Test1 -pp Test2 -end_of_scan next_bucket -goto proc_bucket", "bob,1 bob,3"],
  ["rows -exp Test1 -pp Test2 -pp_end_of_scan next_pp -filt 'c1 > 6'", "ann,7 Cy,9"],
  ["rows -exp Test1 -pp bucket -pp_filt 'name != \"ann\"' -filt 'c1 > 1'", "bob,3 Cy,9"],
  [
    "rows -exp Test -pp bucket -pp_filt 'Eval(SHash(name) % 100) == Eval(SHash(\"Cy\") % 100)' -c c1",
    "9",
  ],
  ["rows -exp Test -if -filt 'c1 == 7' -goto +1 -endif -filt 'c1 < 3' -filt 'c1 > 1' -c c1", "7 2"],
  ["rows -exp_usr -pp Test2 -pp_goto +0 -pp_goto next_bucket", "ann Cy"],
  [
    `rows -exp_usr -pp Test2 -pp_goto next_pp -pp_end_of_scan +1 -pp bucket -pp_goto next_bucket \
       -pp bucket -pp_filt 'name != "Cy"'`,
    "ann",
  ],
  [
    `fresh; old() { rows -db $db -exp Test "$@"; }
     old -pp Test -pp_var Var1 0 -pp_evlc Var1 'Var1 + 1' -pp_evlc c3 Var1 -c c3
     old -pp Test -pp_var v_seq 0 -if -pp_filt 'flag == "yes"' -pp_evlc v_seq 'v_seq + 1' \
       -pp_evlc c3 v_seq -else -pp_evlc c3 0 -endif -if -filt 'c1 == 9' -filt 0 -endif -c c3
     old -var label 'two words' -top 1 -c label`,
    ...["1 2 3 1 2 1", "1 0 2 0 0", "two words"],
  ],
  [
    `fresh; old() { aq_udb -db $db "$@"; rows -exp $db:Test -c c1; }
     old -ord_all -dec; old -ord Test c1 -dec; old -ord .; old -clr Test
     aq_udb -db $db -clr_all; aq_udb -probe $db 2> /dev/null || echo $?`,
    ...["5 2 7 3 1 9", "7 5 2 3 1 9", "7 2 5 1 3 9", "", "34"],
  ],
  [
    `define '@Table:hit i,tkey:time s,pkey:user s:page @Vector:path s,pkey:id s,+add:page'
     put ann,2,/b ann,1,/a -- -d s:user i:time s:page -alias user id \
       -udb -spec .conf/$db.spec -imp hit -udb_imp path
     put bob -- -d s:user -ddef -udb -db $db -imp hit
     aq_udb -ord $db; rows -exp $db:hit; aq_udb -exp $db:path`,
    ...["1,ann,/a 2,ann,/b 0,bob,", '"id","page"', '"ann","/b/a"', '"bob",'],
  ],
  [
    `define '@PKey: s:k @Table:t'
     put a '' -- -d s:k -udb -db $db -imp t -nobnk -seg 1/1; put a b -- -d s:k -imp $db:t -nonew
     rows -exp $db:t`,
    "a a",
  ],
];

const FAILURES = [
  ["aq_udb -clr Tset", 2, 'udb.spec has no table "Tset"; did you mean "Test"'],
  ["aq_udb -db mydb -clr Tset", 2, 'did you mean "Test"'],
  ["put x -- -d s:user -spec udb.spec -imp Tset", 2, 'did you mean "Test"'],
  ["aq_udb -exp Test -pp_filt 1 -pp Test", 2, "-pp_filt must follow -pp"],
  ["aq_udb -exp Test -end_of_scan next_pp", 2, "must follow -pp"],
  ["aq_udb -exp Test -dec", 2, "must follow -ord or -sort"],
];

Deno.test("older spellings", async () => {
  await using dir = new Workdir();
  await startMydb(dir);
  await checkOutputs(dir, [["cp .conf/mydb.spec udb.spec; load ''"]]);
  await checkOutputs(dir, [...OUTPUTS, ...OPERATORS]);
  await checkFailures(dir, FAILURES);
});
