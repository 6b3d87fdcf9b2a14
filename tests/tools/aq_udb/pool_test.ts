import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { startServer } from "../../support/udb.ts";
import { Workdir } from "../../support/workdir.ts";
import { startMydb } from "./support.ts";

/** 3,000 keys with two rows each. `$a`, `$b` and `$c` are the servers. */
const NUMBERS = `@PKey: i:k @Table:t i:n s:name`;
const FILL = `seq 0 5999 | aq_pp -d i:n -eval i:k 'n % 3000' -eval s:name '"n" + ToS(n)'`;

const OUTPUTS = [
  // The shares are fixed for good, as they follow from the hash of each key.
  ["rows -inf numbers; rows -inf,asis numbers", "3000,0,6000", "1035,0,2070 996,0,1992 969,0,1938"],
  [
    "rows -cnt numbers:t; rows -cnt,asis numbers",
    "pkey,3000 row,6000",
    "pkey,1035 pkey,996 pkey,969",
  ],
  ["rows -exp numbers:t -sort n -c n | cmp - <(seq 0 5999 | paste -sd ' ' -)"],
  ["aq_udb -exp numbers:t -sort,dec name -o,notitle,noq - -c name | cmp - <(seq -f n%g 0 5999 | LC_ALL=C sort -r)"],
  ["rows -exp numbers:t -sort,dec k -top 5 -c n", "2999 5999 2998 5998 2997"],
  ["rows -exp mydb:Test -sort,ncas flag c1 -c c1", "1 7 2 3 5 9"],
  [
    `define "@PKey: s:k @Table:t $(seq -f i:c%g 2047)"
     seq 100 | aq_pp -d s:k -eval i:c2047 'ToI(k)' -imp,ddef $db:t
     aq_udb -exp $db:t -sort,dec c2047 -top 2 | cut -d, -f1,2048`,
    ...['"k","c2047"', '"100",100', '"99",99'],
  ],
  [
    `define '@PKey: i:k @Table:t f:x'
     put 1,nan 2,1 3,-inf 4,inf 5,-1 6,0 7,nan -- -d i:k f:x -imp $db:t
     rows -exp $db:t -sort x -c x`,
    "-inf -1 0 1 inf nan nan",
  ],
  ["rows -exp numbers:t -top 2500 | wc -w", "2500"],
  [
    "rows -cnt numbers:t -lim_key 10; rows -cnt numbers:t -lim_rec 2",
    "pkey,10 row,20",
    "pkey,2 row,2",
  ],
  ["rows -cnt numbers -local", "pkey,3000"],
  [
    `keys() { aq_udb -exp,seg=$1 numbers -o,notitle -; }
     { keys 1/10; keys 2-4/10 | tee some; keys 5-10/10; } | sort -n | cmp - <(seq 0 2999)
     keys 2-4/10:1 | cmp -s - some || echo varied
     rows -cnt,seg=2-4/10 numbers; aq_udb -scn,seg=2-4/10 numbers -stat
     define '${NUMBERS}'; ${FILL} -imp,seg=2-4/10 $db:t; aq_udb -exp $db -o,notitle - | cmp - some`,
    ...["varied", "pkey,873", "aq_udb: rec=873"],
  ],
  [
    `define '@PKey: i:k @Table:t i:n'
     seq 5000 | sed 's/.*/&,&,7,8/' | aq_pp -d i:k i:n i:more i:most -imp $db:t
     aq_udb -exp $db:t -sort k -o,notitle - -c k n | cmp - <(seq 5000 | sed 's/.*/&,&/')`,
  ],
  [
    `define '${NUMBERS}'; ${FILL} -imp $db:t -server "$a*8" $b "$c*3"
     rows -cnt,asis $db -server "$a*8" $b "$c*3"`,
    "pkey,2057 pkey,249 pkey,694",
  ],
  [
    `define '@PKey: i:k @Var: i,+add:sum i,+min:low i,+max:high i,+bor:bits s,+nozero:found i,+first:f i:l'
     seq 100 | aq_pp -d i:k -imp $db
     aq_udb -scn $db -var low 999 -eval sum 'sum + k' -if -filt 'k < low' -eval low k -endif -eval high k \
       -eval bits 'bits | k' -eval f 'f + 1' -eval l f -if -filt 'k == 1' -eval found '"one"' -endif
     rows -exp $db:var; rows -exp,asis $db:var -c f; rows -exp $db:var -c high sum:total; rows -cnt $db:var
     aq_udb -clr $db:var; put 2,5 3,4 -- -d i:sum i:low -imp,ddef $db:var
     rows -exp,asis $db:var -c sum low; rows -exp $db:var -var sum 4000000000 -c sum`,
    ...["5050,1,100,127,one,28,37", "28 35 37", "100,5050", "pkey,100 row,1", "5,4 5,4 5,4"],
    ...["aq_udb: +add wrapped around in var.sum; give it a wider type", "3410065408"],
  ],
  [
    `define '@PKey: s:k'; put x -- -d s:k -imp $db -server $a $b; aq_udb -clr $db -server $b $c $a
     put y -- -d s:k -imp $db; rows -exp $db`,
    "y",
  ],
  [
    `printf '@Port: %s\n@Server: 127.0.0.2|localhost\n@PKey: s:k' \${a#*:} > .conf/other.spec
     put x -- -d s:k -imp other -local; rows -exp other -server "[::127.0.0.1]:\${a#*:}"`,
    "x",
  ],
];

const FAILURES = [
  [
    "aq_udb -exp numbers -server $b $a $c",
    34,
    "as server 2 of 3, but is now listed as server 1 of 3",
  ],
  ["aq_udb -cnt numbers -server $a $b", 34, "now listed as server 1 of 2"],
  ["aq_udb -clr numbers:t -server $a $c $b", 34, "list the servers as before"],
  ['aq_udb -crt numbers -server $a $b "$c*2"', 34, "with the weights 1, 1, 2"],
  ["put 1 -- -d i:k -imp numbers -server $a", 34, "now listed as server 1 of 1"],
  ["define '@PKey: i:k'; aq_udb -crt $db -server $a; put 1 -- -d i:k -imp $db", 34, "1 of 1"],
  [
    "define '@PKey: i:k'; seq 9 | aq_pp -d i:k -imp $db -server $a $b; put 1 -- -d i:k -imp $db -server $a $c",
    34,
    "lost its share",
  ],
  ["aq_udb -probe numbers -server $a $b $a", 2, "listed twice"],
];

Deno.test("a pool of three", async () => {
  await using dir = new Workdir();
  const { addresses: [a, b, c], writeSpec } = await startMydb(dir, 3);
  Object.assign(dir.env, { a, b, c });
  writeSpec("numbers", NUMBERS);
  await checkOutputs(dir, [[`${FILL} -imp numbers:t`]]);
  await checkFailures(dir, FAILURES);
  await checkOutputs(dir, OUTPUTS);
});

const hasIpv6 = Deno.networkInterfaces().some(({ address }) => address === "::1");

Deno.test("a server on IPv6", { ignore: !hasIpv6 }, async () => {
  await using dir = new Workdir();
  const { port } = await startServer(dir, { args: ["-bind", "::1"] });
  dir.write(".conf/six.spec", `@Server: [::1]:${port} @PKey: s:k`);
  dir.write("bare.spec", `@Port: ${port} @Server: ::1 @PKey: s:k`);
  await checkOutputs(dir, [
    ["echo x | aq_pp -d s:k -imp six; aq_udb -exp,spec=bare.spec six -local", '"k"', '"x"'],
  ]);
});
