import { Glob, splitWords } from "../../../core/catalog/_glob.ts";
import { openDatastore } from "../../../core/catalog/_open_datastore.ts";
import { Selection } from "../../../core/catalog/_selection.ts";
import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import { Workdir } from "../../support/workdir.ts";

Deno.test("patterns match whole paths", () => {
  const cases = [
    ["diy_woodworking/*purchase*", "diy_woodworking/2014/purchase_1.gz", "other/purchase_1.gz"],
    ["*store*sales*", "store/7/sales.csv", "sales/store.csv"],
    ["*.dat", "a/b.dat", "a.data"],
    ["*.csv.gz", "x.csv.gz", "xacsv.gz"],
    ["*pagecounts*2009*.gz", "w/pagecounts-20090101.gz", "w/pagecounts-20100101.gz"],
    ["*2014090[1-9]*", "b_20140903.gz", "b_20140900.gz"],
    ["[!a]?", "b𝒳", "ab"],
    ["[]-]x", "]x", "ax"],
    ["a\\*[", "a*[", "ab["],
    ["$(x)+*", "$(x)+\n", "x"],
  ];
  for (const [pattern, ...paths] of cases) {
    assert.deepEqual(paths.map((path) => new Glob(pattern).matches(path)), [true, false], pattern);
  }
  assert.equal(new Glob("*a".repeat(40) + "b").matches("a".repeat(4000)), false);
  assert.throws(() => new Glob("[9-1]"), /runs backwards/);
});

Deno.test("a pattern agrees with a regular expression, and never rules out a match's folder", () => {
  const text = (letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 7 });
  check(
    fc.property(text("ab/*?"), text("ab/"), (pattern, path) => {
      const glob = new Glob(pattern);
      const expected = new RegExp(`^${pattern.replaceAll("?", ".").replaceAll("*", ".*")}$`);
      assert.equal(glob.matches(path), expected.test(path));
      if (!expected.test(path)) return;
      assert.ok(path.startsWith(glob.prefix));
      for (const { index } of path.matchAll(/\/(?=.)/g)) {
        assert.ok(glob.mayMatchIn(path.slice(0, index + 1)));
      }
    }),
    3000,
  );
});

Deno.test("several patterns are split at spaces outside quotes", () => {
  assert.deepEqual(splitWords('f/b.zip f/"b test.zip"'), ["f/b.zip", "f/b test.zip"]);
  assert.deepEqual(splitWords(" 'a b'*  o'neil a\\ b"), ["a b*", "o'neil", "a\\ b"]);
});

Deno.test("a listing enters only the folders that its pattern can match", async () => {
  const names = ["2013/a/x", "2014/a/x", "2014/b/x", "2014/b/deep/x", "other/a/x"];
  await using dir = new Workdir(Object.fromEntries(names.map((name) => [name, ""])));
  Deno.symlinkSync("..", `${dir.path}/2014/b/loop`);
  const cases = [
    ["2014/a/*", ["2014/a/x"], []],
    ["201?/a/x", ["2013/a/x", "2014/a/x"], ["2013/", "2013/a/", "2014/", "2014/a/"]],
    ["2013 ./other/../2013/a/", ["2013/a/x"], ["2013/a/"]],
  ];
  for (const [pattern, files, folders] of cases) {
    const store = openDatastore({ source: dir.path });
    const entered = [];
    const list = store.list.bind(store);
    store.list = (prefix, { wants, enters }) =>
      list(prefix, { wants, enters: (folder) => enters(folder) && entered.push(folder) > 0 });
    const found = await new Selection(store, pattern).files();
    assert.deepEqual([found.map(({ path }) => path).sort(), entered.sort()], [files, folders]);
  }
  const all = await new Selection(openDatastore({ source: dir.path }), "*", "deep/* 2013*").files();
  assert.deepEqual(all.map(({ path }) => path).sort(), ["2014/a/x", "2014/b/x", "other/a/x"]);
});
