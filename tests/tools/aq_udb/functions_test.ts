import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { Workdir } from "../../support/workdir.ts";
import { startMydb } from "./support.ts";

const KEYS = "seq 200 | aq_pp -d s:user";

const CASES = [
  [
    String
      .raw`fresh; aq_udb -scn $db:Test -eval - 'QryDec("n=7&f=" + flag + "%21", c3, "n", flag, "f")'
    rows -exp $db:Test -filt 'user == "bob"' -sort t -c c3 flag`,
    "7,no! 7,Yes!",
  ],
  [
    String
      .raw`fresh; aq_udb -scn $db:Test -filt 'RxMap(flag, "(.)(.+)", flag, "%%2%%", Profile.flag, "%%1%%")' -rx pcre
    rows -exp $db:Test -filt 'user == "bob"' -sort t -c flag Profile.flag`,
    "o,Y es,Y",
  ],
  [
    `fresh; aq_udb -scn $db:Test2 -eval - 'RxReplace(user, "b", label, "B", all)' \\
      -eval - 'KeyDec(KeyEnc(c2, user), Var1, "S")' -eval v_seq 'Set("profile.hits", 9) + Set("user", "x")'
    rows -exp $db:Test2 -c user label Var1 v_seq Profile.hits`,
    "bob,BoB,4,1,9",
  ],
  [
    String
      .raw`rows -exp mydb -filt 'IConv(IConv(user + "日", "utf8", "sjis"), "sjis", "utf8") == "Cy日"'`,
    "Cy",
  ],
  [
    `define '@PKey: s:user'; ${KEYS} -imp $db
    diff <(aq_udb -exp $db) <(${KEYS} -filt 'ImpHash(user) % 2 == 0'; ${KEYS} -filt 'ImpHash(user) % 2' -o,notitle -)`,
  ],
  [
    `define '@PKey: i:n s:user'; seq 200 | aq_pp -d s:user -eval i:n 'ToI(user)' -imp $db
    diff <(aq_udb -exp,seg=2/3 $db) <(aq_udb -exp $db -filt '(SegHash(n, user) % 3) + 1 == 2')`,
  ],
  [
    String
      .raw`echo ab | aq_pp -d s:s -mapfrx s '^.' -maprx,ncas s 'A\(.\)' %%1%% -mapc s:t %%0%% -o,notitle -`,
    '"b","a"',
  ],
];

const FAILURES = [
  [`aq_udb -scn mydb:Test -eval - 'RxMap(flag, "a", user, "b")'`, 2, "user is part of the key"],
  ["aq_udb -scn mydb -rx perl", 2, 'no regular expression attribute "perl"'],
];

Deno.test("functions in scans of a pool", async () => {
  await using dir = new Workdir();
  await startMydb(dir, 2);
  await checkOutputs(dir, CASES);
  await checkFailures(dir, FAILURES);
});
