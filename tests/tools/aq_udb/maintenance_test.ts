import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { Workdir } from "../../support/workdir.ts";
import { startMydb } from "./support.ts";

const OUTPUTS = [
  ["aq_udb -inf mydb", '"pkey","var","Test","Test1","Test2","Profile"', "3,1,6,6,1,3"],
  ["aq_udb -crt mydb; aq_udb -probe mydb -verb 2>&1 | grep -c answers", "1"],
  ["define '@PKey: s:k @Table:t'; aq_udb -crt $db; rows -inf $db; rows -exp $db:t", "0,0,0", ""],
  ["aq_udb -clr mydb -test; aq_udb -clr mydb -test -test; rows -cnt mydb", "pkey,3"],
  [
    `cp .conf/mydb.spec other.spec
     for operation in -crt -alt -probe -ord -scn; do aq_udb $operation,spec=other.spec named; done
     for operation in -inf -cnt -exp; do rows $operation,spec=other.spec named; done
     aq_udb -clr,spec=other.spec named; aq_udb -probe,spec=other.spec named 2> /dev/null || echo $?`,
    ...["0,1,0,0,0,0", "pkey,0", "", "34"],
  ],
  [
    `fresh; aq_udb -scn $db -var Var1 5
     for table in Test Profile var; do aq_udb -clr $db:$table; done
     rows -inf $db; rows -exp $db -c Profile.hits Var1
     aq_udb -clr $db:.; aq_udb -clr $db; aq_udb -probe $db 2> /dev/null || echo $?`,
    ...["3,1,0,6,1,3", "0,0 0,0 0,0", "34"],
  ],
  [
    `fresh; order() { aq_udb "$@"; rows -exp $db:Test -c c1; }
     order -ord $db:Test; order -ord,dec $db; order -ord $db:Test flag c2
     order -ord,ncas,dec $db:Test flag; order -ord $db user; order -ord,ncas,dec $db:. user
     rows -exp $db:Profile -c user hits`,
    ...["7 2 5 1 3 9", "5 2 7 3 1 9", "7 2 5 3 1 9", "2 5 7 3 1 9", "9 2 5 7 3 1", "9 3 1 2 5 7"],
    "Cy,1 bob,2 ann,3",
  ],
  [
    `define '@PKey: s:k @Var: i:gone s:kept is:wider f:cut i:text'
     put 1,a,-3,2.5,5 -- -d i:gone s:kept is:wider f:cut i:text -imp $db:var
     define '@PKey: s:k @Var: i:new ls:wider s:KEPT i:cut s:text'
     aq_udb -exp $db:var 2>&1 | grep -c 'apply that with "aq_udb -alt' || true
     aq_udb -alt $db; rows -exp $db:var`,
    ...["1", "0,-3,a,2,"],
  ],
];

const FAILURES = [
  ["aq_udb -stat", 2, "say what to do"],
  ["aq_udb -crt mydb -inf mydb", 2, "a command each"],
  ["aq_udb -crt mydb:Test", 2, "only the database"],
  ["aq_udb -crt,asis mydb", 2, 'unknown attribute "asis"'],
  ["aq_udb -inf mydb -filt 1", 2, "goes with -exp"],
  ["aq_udb -clr mydb:Test -o out", 2, "no output"],
  ["aq_udb -inf nowhere", 2, "no spec file .conf/nowhere.spec"],
  ["aq_udb -ord mydb:Test1", 2, "no tkey column"],
  ["aq_udb -ord mydb:Test user", 2, "leave out the table"],
  ["aq_udb -ord mydb c1", 2, 'no key column "c1"'],
  ["aq_udb -ord mydb:Profile hits", 2, "nothing to order"],
  ["define '@PKey: s:k'; aq_udb -alt $db", 34, "has no database"],
  ["define '@PKey: s:k'; aq_udb -exp $db", 34, "has no database"],
  ["define '@PKey: s:k'; aq_udb -clr $db:var", 2, "no @Var: section"],
  ["define '@PKey: s:k i:k'; aq_udb -crt $db", 2, '.spec: @PKey: column "k" is defined twice'],
  [
    "echo '@PKey: i:user' | cat servers - > a.spec; aq_udb -crt,spec=a.spec mydb",
    34,
    "primary key",
  ],
  ["sed s/i:c3/l:c3/ .conf/mydb.spec > b.spec; aq_udb -alt,spec=b.spec mydb", 34, "table Test"],
  ["aq_udb -exp,spec=<(sed s/i:c3// .conf/mydb.spec) mydb:Test -test -test", 34, "table Test"],
];

Deno.test("creating, altering, clearing, probing and ordering", async () => {
  await using dir = new Workdir();
  await startMydb(dir);
  await checkOutputs(dir, OUTPUTS);
  await checkFailures(dir, FAILURES);
});
