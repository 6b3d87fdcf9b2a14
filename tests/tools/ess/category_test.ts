import { ROOT } from "../../../scripts/paths.ts";
import { assert } from "../../support/assert.ts";
import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { prepared, withSales } from "./support.ts";

Deno.test("categories are defined, listed and summarized", async () => {
  await using dir = await withSales();
  await checkOutputs(dir, [
    [
      "cd /; ess ls --cat=sales --nosize",
      "logs/purchase_20140901.csv.gz\t2014-09-01",
      "logs/purchase_20140902.csv\t2014-09-02",
      "logs/old/purchase_20140903.csv.gz\t2014-09-03",
    ],
    ["ess ls logs --exclude '*.gz *.csv' --nodate", "logs/browse_20140901.tsv\t26", "logs/old/"],
    [`ess ls -r "$PWD/*.gz" --limit 1 --nameonly`, `${dir.path}/logs/old/purchase_20140903.csv.gz`],
    ["ess summary sales columnspec", "S:user I:item F:price"],
    ["ess summary sales compression", "gzip"],
    ["ess cat logs/old/purchase_20140903.csv.gz --decompress", "user,item,price", "bob,46,0.5"],
    ["ess cat logs/purchase_20140901.csv.gz | cmp - logs/purchase_20140901.csv.gz"],
    [
      `ess category add both 'logs/*purchase* logs/*browse*' --exclude=old/* --delimiter NA
       ess summary both --short | cut -d' ' -f1`,
      "3",
    ],
    [
      `ess category add views '*browse*' --pkey user --comment 'a "note"'
       ess summary views schema; ess summary views | grep -E '^(Delim|Comment|bob)'`,
      "S,pkey:user S:page",
      "Delimiter:   \\t",
      'Comment:     a "note"',
      "bob\t/c",
    ],
    ["ess category add s '*.csv' --alls; ess summary s columnspec", "S:user S:item S:price"],
    ["ess category add x '*.csv' --allx; ess summary x columnspec", "X:user X:item X:price"],
    [
      `ess category copy sales copy; ess category change dateformat copy '09#'
       ess category change columnspec copy 'S:a X F:c'
       ess stream copy 3 '*' 'echo %FILE %cols'; ess category delete copy; ! ess summary copy 2>&-`,
      "purchase_20140903.csv.gz S:a X F:c",
    ],
    ["ess category add none 'x*'", "ess: warning: no file matches x*"],
    ["ess -v | cut -d: -f1", "Essentia ", "AQ Tools "],
  ]);
  await checkFailures(dir, [
    ["ess category add sales '*'", 2, "--overwrite replaces it"],
    ["ess category add 'a b' '*'", 2, "leave out spaces"],
    ["ess category add a logs/*", 2, "put quotes around"],
    ["ess category add a '*' --columnspec 'Q:a'", 2, 'unknown type "Q"'],
    ["ess category add a '*' --date auto", 2, "could be --dateregex or --dateformat"],
    ["ess category add a '*' --comment", 2, "lacks its value"],
    ["ess summary sale", 2, 'did you mean "sales"'],
    ["ess categroy", 2, 'did you mean "category"'],
    ["ess select blob://box --account_name x", 2, "Azure is not supported"],
    ["ess select nowhere", 11, "cannot select nowhere"],
    ["ess cat logs", 11, "there is no file logs"],
  ]);
});

Deno.test("a folder is a datastore with categories of its own", async () => {
  await using dir = await withSales(
    "ess select logs --label mine; ess category add sales '/old/*'",
  );
  await checkOutputs(dir, [[
    `ess ls --cat sales --nameonly; ess ls --cat sales --label local | wc -l
     ess purge mine; ess purge local; ess purge local; ess repository | wc -l`,
    "old/purchase_20140903.csv.gz",
    "3",
    "2",
  ]]);
});

Deno.test("a cached list changes only with a scan, or another category's listing", async () => {
  await using dir = await withSales("ess category add kept 'logs/*.csv' --usecache");
  await checkOutputs(dir, [[
    `count() { ess ls --cat kept | wc -l; }
     touch logs/a.csv logs/purchase_20140909.csv; count
     ess ls --cat sales > /dev/null; count
     ess summary --scan > /dev/null; touch logs/b.csv; count
     ess category change kept usecache --nocache; count`,
    ..."1234",
  ]]);
});

Deno.test("commands that run at once lose none of each other's changes", async () => {
  await using dir = await prepared(
    { "a": "1\n" },
    "for n in 1 2 3 4 5 6 7 8; do ess category add c$n a --noprobe & done; wait",
  );
  await checkOutputs(dir, [["ess summary | grep -c '^c[1-8] '", "8"]]);
});

Deno.test("version 1 of the stored files is read, and a later one is refused", async () => {
  await using dir = await prepared({}, `cp -r '${ROOT}/tests/fixtures/ess/.' .`);
  dir.env.ESS_CACHE_DIR = dir.env.ESS_WORK_DIR = ".";
  await checkOutputs(dir, [
    ["ess summary sales schema", "S,pkey:user F:price"],
    ["ess ls --cat sales", "sales_20140901.gz\t52\t2014-09-01"],
    ["ess server summary", "database shop (in use)"],
  ]);
  const text = dir.read("aq-catalog.json");
  for (const [changed, cause] of [[text.replace(": 1,", ": 2,"), "newer aq"], ["{", "damaged"]]) {
    dir.write("aq-catalog.json", changed);
    await checkFailures(dir, [["ess select local", 3, cause]]);
    assert.equal(dir.read("aq-catalog.json"), changed);
  }
});

Deno.test("a category goes to the datastore that was selected when its files were read", async () => {
  await using dir = await prepared(
    { "one/a.csv": "n\n1\n", "two/b": "" },
    `ess select two --label two; ess select one --label one
     ess category add slow a.csv --preprocess 'ess select two; cat'`,
  );
  await checkOutputs(dir, [
    ["ess ls --cat slow --label one --nameonly", "a.csv"],
    ["ess summary --short --label two", "0 0"],
  ]);
});

Deno.test("a cached list follows a zip that is rewritten, and goes with its source", async () => {
  await using dir = await prepared(
    { "one/a": "n\n1\n", "two/b": "" },
    `ess select one --label data; zip -qj one/a.zip one/a
     ess category add zips '*.zip' --usecache
     seq 900 > one/a; zip -qj one/a.zip one/a`,
  );
  await checkOutputs(dir, [[
    `ess stream zips '*' '*' 'wc -l'
     ess select two --label data --overwrite; ls "\${ESS_CACHE_DIR:-$HOME/.ess}/aq-lists"`,
    "900",
  ]]);
});

Deno.test("empty options count as absent, and probe takes the very file that is named", async () => {
  await using dir = await prepared(
    { "a.csv": "top\n", "2014-01-01/a.csv": "deep\n", "2014-01-01/b.csv": "b\n" },
    `zip -q a.zip a.csv; ess category add all '*.csv' --compression '' --noprobe --dateregex none
     ess category add zips a.zip --noprobe`,
  );
  await checkOutputs(dir, [
    ["ess stream all '*' '*'", "deep", "b", "top"],
    ["ess stream zips '*' '*' --archive ''", "top"],
    ["ess probe all --pcmd cat --file a.csv", "top"],
    ["ess probe all --pcmd cat --file b.csv", "b"],
  ]);
});

Deno.test("a file that ess cannot read is named", async () => {
  await using dir = await prepared(
    { "bad.zip": `PK\x03\x04${"junk".repeat(9)}` },
    `ess category add bad bad.zip --noprobe
     ess create database db; rm .conf/db.spec; mkdir .conf/db.spec`,
  );
  await checkFailures(dir, [
    ["ess summary bad compression", 12, "bad.zip: cannot read it"],
    ["ess create table t s,pkey:k", 11, "db.spec: is a directory"],
  ]);
});

Deno.test("summary sorts by name and gives sizes to a tenth, and iplist names this machine", async () => {
  await using dir = await prepared(
    { "a.txt": "x".repeat(782_540), "b.txt": "x".repeat(2048) },
    "for name in b a; do ess category add $name $name.txt --noprobe; done",
  );
  await checkOutputs(dir, [
    ["ess summary | tail -2 | awk '{ print $1, $3 }'", "a 764.2K", "b 2K"],
    ["ess cluster iplist --private", "127.0.0.1"],
  ]);
});
