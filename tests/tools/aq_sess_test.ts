import { assert } from "../support/assert.ts";
import { checkFailures, checkOutputs } from "../support/commands.ts";
import { check, fc } from "../support/property.ts";
import { Workdir } from "../support/workdir.ts";

const FILES = {
  in: "0,a,1\n10,b,1\n10,a,2\n21,a,1\n25,a,1\n30,b,1\n40,c,1\n",
  late: "10,a\n8,a\n7,b\n",
  empty: "",
};
const SPEC = "-d i:t s:k";
const SESS = `aq_sess -f in ${SPEC} i:n -t t`;
const LATE = `${SPEC} -t t -k k -tout 5 -notitle`;

Deno.test("sessions come in the order of their last events", async () => {
  await using dir = new Workdir(FILES);
  await checkOutputs(dir, [
    [
      `${SESS} -k K -tout 10 -stat`,
      ...['"k","TBeg","TEnd","DT","PV"', '"b",10,10,0,1', '"a",0,10,10,2', '"a",21,25,4,2'],
      ...['"b",30,30,0,1', '"c",40,40,0,1', "aq_sess: rec=7 err=0 out=5"],
    ],
    [`${SESS} -k k -tout 10 -trim -o,notitle,noq -`, "a,21,25,4,2"],
    [`${SESS} -k n k -tout 99 -notitle -c n k pv`, '2,"a",1', '1,"a",3', '1,"b",2', '1,"c",1'],
    [`aq_sess -f late ${LATE} -ttol 3`, '"a",10,10,0,2', '"b",10,10,0,1'],
    [`aq_sess -f empty ${SPEC} -t t -k k -tout 0`, '"k","TBeg","TEnd","DT","PV"'],
    [`printf 'x,a\\n1,a\\n' | aq_sess -f,eok,qui - ${LATE}`, '"a",1,1,0,1'],
    [
      "printf '%s,::1\\n' -5 1700000000000 | aq_sess -d ls:t ip:k -t t -k k -tout 9 -notitle",
      ...["::1,-5,-5,0,1", "::1,1700000000000,1700000000000,0,1"],
    ],
  ]);
});

Deno.test("mistakes are named", async () => {
  await using dir = new Workdir(FILES);
  await checkFailures(dir, [
    [`aq_sess -f in ${SPEC} -k k -tout 1`, 2, "-t is missing"],
    [`${SESS} -tout 1`, 2, "-k is missing"],
    [`${SESS} -k k`, 2, "-tout is missing"],
    [`${SESS} -k k -tout 30min`, 2, "-tout takes a whole number"],
    [`${SESS} -k nope -tout 1`, 2, '-k: no column "nope"'],
    [`aq_sess -f in ${SPEC} -t k -k k -tout 1`, 2, "column k is S, not an integer"],
    [`aq_sess -f late ${LATE}`, 13, "late line 2: time 8 comes after 10; sort the events"],
    [`aq_sess -f,eok late ${LATE} -ttol 2`, 13, "late line 3: time 7 comes after 10"],
    ["echo 18446744073709551615 | aq_sess -d l:t -t t -k t -tout 1", 13, "beyond 2^53"],
  ]);
});

function naiveSessions(events, timeout, trims) {
  const sessions = [];
  const latest = new Map();
  events.forEach(([time, key], index) => {
    if (!(time - latest.get(key)?.end <= timeout)) {
      latest.set(key, { key, begin: time, count: 0 });
      sessions.push(latest.get(key));
    }
    Object.assign(latest.get(key), { end: time, index }).count++;
  });
  const isWhole = ({ begin, end }) =>
    begin - events[0][0] > timeout && events.at(-1)[0] - end > timeout;
  return sessions.filter((session) => !trims || isWhole(session))
    .sort((first, second) => first.index - second.index)
    .map(({ key, begin, end, count }) => `${key},${begin},${end},${end - begin},${count}\n`)
    .join("");
}

Deno.test("sessions are those of a naive count, over many keys that come and go", async () => {
  const picks = await fc.sample(fc.noBias(fc.nat(9999)), { seed: 1, numRuns: 10_007 });
  const events = Array.from({ length: 120_000 }, (_, row) => {
    const pick = picks[row % picks.length];
    return [row >> 3, pick % 4 === 0 ? `k${pick % 1000}` : `a longer key ${row + pick % 5}`];
  });
  await using dir = new Workdir({ f: events.map((event) => `${event}\n`).join("") });
  const timeouts = fc.noBias(fc.constantFrom(0, 3, 100, 2000));
  const property = fc.asyncProperty(timeouts, fc.boolean(), async (timeout, trims) => {
    const options = `${SPEC} -t t -k k -tout ${timeout} ${trims ? "-trim" : ""} -o,notitle,noq -`;
    // Sessions depend on the order of the rows, so no worker starts, whatever -threads allows.
    const results = await Promise.all([
      dir.bash(`aq_sess -f f ${options} -threads 1`),
      dir.bash(`cat f | AQ_BLOCK_SIZE=5003 aq_sess ${options} -threads 3`),
    ]);
    const expected = naiveSessions(events, timeout, trims);
    for (const { stdout } of results) assert.ok(stdout === expected);
  });
  await check(property, 3);
});
