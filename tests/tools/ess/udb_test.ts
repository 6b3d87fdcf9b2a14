import { assert } from "../../support/assert.ts";
import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { startServer } from "../../support/udb.ts";
import { prepared, withSales } from "./support.ts";

const LOAD = "ess stream sales '*' '*' 'aq_pp -f,+1 - -d %cols -imp shop:total'";
const EXPORT = "ess exec 'aq_udb -exp shop:total -sort user -o,notitle -'";
const TOTALS = ['"ann",6', '"bob",10.5', '"cid",1'];

Deno.test("a pool is started, written into the spec files, and kept apart from other servers", async () => {
  await using dir = await withSales(`ess cluster set local; ess server reset
    ess create database shop --ports=2; ess create vector total 's,pkey:user f,+add:price'`);
  const other = await startServer(dir);
  await checkOutputs(dir, [[
    `ess udbd start | grep -c started; grep -c 127.0.0.1: .conf/shop.spec; ${LOAD}; ${EXPORT}
     ess create database late; ess create table t s,pkey:k; echo a | aq_pp -d s:k -imp late:t
     ess udbd status | wc -l
     ess server restart; ${LOAD}; ${EXPORT}
     ess server reset; ls .conf | grep -c spec || ess udbd status || udbd -q status ${other.port}`,
    ...["2", "2", ...TOTALS, "2", ...TOTALS, "0", "No Udb server is running."],
  ]]);
});

Deno.test("without a start, a database lives in the local server until it is reset", async () => {
  const define = "ess create database shop; ess create vector total s,pkey:user f,+add:price";
  await using dir = await withSales(define);
  await checkOutputs(dir, [[
    `${LOAD}; ess server reset; ${define}; ${LOAD}; ${EXPORT}`,
    ...TOTALS,
  ]]);
});

Deno.test("create and drop edit the spec of the database in use", async () => {
  await using dir = await prepared(
    { ".conf/own.spec": "@PKey: s:a\n" },
    `ess create database a --ports 20001 20002; ess create variable i:n; ess create variable s:s
     ess create table t s,hash:user i,tkey:time; ess create table gone s,pkey:user
     ess create database b; ess use a; ess drop table GONE; ess drop database b`,
  );
  const spec =
    "@Server: 127.0.0.1:20001 127.0.0.1:20002 @Var: i:n s:s @Table:t s,pkey:user i,tkey:time ";
  await checkFailures(dir, [
    ["ess create table t s,pkey:user", 2, "defined twice"],
    ["ess create vector v s,pkey:user s,+min:x", 2, "+min does not suit"],
    ["ess create table u @Var:", 2, "is not a column"],
    ["ess create database own", 2, "not written by ess"],
    ["ess create database ../x", 2, "not a valid database name"],
    ["ess use b", 2, 'no database "b"'],
    ["ess udbd restart -mem lots", 2, "-mem"],
    ["ess cluster set cloud", 2, "use ess cluster set local"],
  ]);
  assert.equal(dir.read(".conf/a.spec").replace(/\s+/g, " "), spec);
  assert.equal(dir.exists(".conf/b.spec"), false);
  await checkOutputs(dir, [
    ["ess file mkdir d; ess file push .conf/own.spec --dest d; ess file get d/own.spec"],
  ]);
});
