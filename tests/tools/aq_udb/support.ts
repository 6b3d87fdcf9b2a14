/** A small database, mydb, and shell functions that keep the cases short. */
import { runSilently } from "../../support/commands.ts";
import { startServers } from "../../support/udb.ts";

const SPEC = `
@PKey: s:user
@Table:Test i,tkey:t i:c1 i:c2 is:c_delta i:c3 s:flag
@Vector:Profile i,+add:hits s:flag
@Table:Test1 i:c1
@Table:Test2 i:c2
@Var: i:Var1 i:v_seq s:label`;

/** They go into Test, Test1 and Profile. Only the second goes into Test2. */
const ROWS = `\
ann,123456790,5,2,yes
bob,100,1,4,no
ann,200,7,7,no
Cy,123456999,9,1,yes
ann,300,2,1,yes
bob,123456791,3,3,Yes
`;

const FUNCTIONS = `
# The rows that aq_udb prints, without title or quotes, on one line.
rows() { aq_udb "$@" -o,notitle,noq - | paste -sd ' ' -; }
# Imports its arguments, up to --, as lines. The rest are for aq_pp.
put() { local lines=; while [ "$1" != -- ]; do lines+=$1$'\\n'; shift; done; shift; printf %s "$lines" | aq_pp "$@"; }
# Defines a database $db for this case alone.
define() { db=db$$; { cat servers; echo "$1"; } > .conf/$db.spec; }
load() {
  aq_pp -f rows.csv -d s:user i:t i:c1 i:c2 s:flag -eval i:hits 1 \\
    -imp,ddef $1:Test -imp $1:Test1 -imp $1:Profile -filt 't == 100' -imp $1:Test2
}
# Makes $db a copy of mydb, for a case that changes it.
fresh() { db=db$$; cp .conf/mydb.spec .conf/$db.spec; load $db; }
`;

/** Starts the servers and loads mydb. Every `dir.bash` then has the functions above. */
export async function startMydb(dir, serverCount = 1) {
  const pool = await startServers(dir, serverCount, { mydb: SPEC });
  dir.write("servers", `@Server: ${pool.addresses.join(" ")}\n`);
  dir.write("rows.csv", ROWS);
  dir.write("functions.sh", FUNCTIONS);
  dir.env.BASH_ENV = `${dir.path}/functions.sh`;
  await runSilently(dir, "load mydb");
  return pool;
}
