import { checkFailures, checkOutputs, runSilently } from "../../support/commands.ts";
import { startServers } from "../../support/udb.ts";
import { Workdir } from "../../support/workdir.ts";

const FILES = {
  "a.csv": "user,at,n\nann,20,1\nbob,5,2\nann,10,3\n",
  "b.csv": "n,user,at\n4,cy,7\n",
  "a.log": '10.0.0.1 - - [17/May/2015:10:05:03 +0000] "GET /a?b=1 HTTP/1.1" 200 7\n',
  "functions.sh": `rows() { aq_udb "$@" -o,notitle,noq - | paste -sd ' ' -; }
    spec() { echo $(< .conf/$1.spec); }`,
};

const OUTPUTS = [
  [
    "aq_pp -f a.log -imp,key=ip,time=ts log:hit; spec log; rows -exp log:hit -c ip ts day path",
    "@PKey: ip:ip @Table:hit s:ident s:user s:time s:request ls:status ls:bytes ls,tkey:ts s:day " +
    "s:method s:path",
    "10.0.0.1,1431857103,2015-05-17,/a",
  ],
  [
    `for file in a b; do aq_pp -f $file.csv -imp,key=user,time=at chosen:t -c n:size; done
     spec chosen; aq_udb -ord chosen:t; rows -exp chosen:t`,
    "@PKey: s:user @Table:t ls,tkey:at ls:size",
    "ann,10,3 ann,20,1 bob,5,2 cy,7,4",
  ],
  [
    `aq_pp -f a.csv -imp,key=user+n two:t -c '~at' -filt 'n > 2' -imp,key=user+n two:u
     spec two; rows -exp two:u`,
    "@PKey: s:user ls:n @Table:t @Table:u ls:at",
    "ann,3,10",
  ],
  [
    `for file in a b a b; do aq_pp -f $file.csv -imp,key=user,spec=new/at_once.spec at_once:t & done
     wait; ls new; rows -exp,spec=new/at_once.spec at_once:t -sort n -c user at n`,
    "at_once.spec",
    "ann,20,1 ann,20,1 bob,5,2 bob,5,2 ann,10,3 ann,10,3 cy,7,4 cy,7,4",
  ],
  [
    `aq_pp -f a.csv -imp,key=user dry:t -test; aq_pp -f a.csv -imp,key=user dry:t -test -test
     test ! -e .conf/dry.spec`,
  ],
  ["aq_pp -f b.csv -imp old:t -c user", '"user"', '"cy"'],
];

const FAILURES = [
  ["-imp,key=n old:t", 2, ".conf/old.spec has the key user; use key=user, import into another"],
  ["-imp,key=user,time=n old:t", 2, "t has the tkey at in .conf/old.spec"],
  ["-imp,key=user old:u", 2, "has no table u, and a database keeps the tables"],
  ["-imp,key=user old:t -c n n:m", 2, "t has no column m"],
  ["-imp,key=user old:t -c at", 2, "t has a column n in .conf/old.spec; add it to -c"],
  ["-imp,key=usr bad:t", 2, 'no column "usr"; did you mean "user"?'],
  ["-imp,key=n,time=user bad:t", 2, "user is not a number; add -eval"],
  ["-imp,time=at bad:t", 2, "time= goes with key="],
  ["-imp,key=user bad", 2, "name the new database and its table"],
  ["-imp,key=user bad:t -c 'n:a b'", 2, '"a b" is not a valid name'],
  ["-imp,key=user bad:t -imp,key=n bad:u", 2, "need the same key="],
  ["-imp,key=user,spec=a.csv/x.spec bad:t", 21, "cannot write the spec file a.csv/x.spec"],
];

Deno.test("-imp,key= writes a spec file, and holds later imports to it", async () => {
  await using dir = new Workdir(FILES);
  dir.env.BASH_ENV = `${dir.path}/functions.sh`;
  await runSilently(dir, "aq_pp -f a.csv -imp,key=user,time=at old:t");
  await checkOutputs(dir, OUTPUTS);
  await checkFailures(
    dir,
    FAILURES.map(([rules, ...rest]) => [`aq_pp -f a.csv ${rules}`, ...rest]),
  );
  await runSilently(dir, "test ! -e .conf/bad.spec");

  const servers = (await startServers(dir, 2, {})).addresses.join(" ");
  await checkOutputs(dir, [[
    `aq_pp -f a.csv -imp,key=user pool:t -server ${servers} -c n
     spec pool; rows -exp pool:t -sort n`,
    `@Server: ${servers} @PKey: s:user @Table:t ls:n`,
    "ann,1 bob,2 ann,3",
  ]]);
});
