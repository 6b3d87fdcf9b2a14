import { address, checkRules, fails, refused } from "../../../support/rules.ts";

/** Checks cases of the form `[call, query, [count, a, b]]`, where a and b start as "old". */
function checkQueries(cases) {
  checkRules(cases.map(([call, query, expected]) => [
    `-show '${call}' -show a -show b`,
    [{ "s:q": query, "s:a": "old", "s:b": "old" }],
    expected,
  ]));
}

Deno.test("QryDec", () =>
  checkQueries([
    ['QryDec(q, a, "k", b, "j")', "j=1&kk=2&k=a+b%21=", [2n, "a b!=", "1"]],
    ['QryDec(q, a, "k", b, "j")', "&&k&J=1&", [1n, "", "old"]],
    ['QryDec(q, a, "k", b, "k")', "k=1&k=2&k=3", [2n, "1", "2"]],
    ['QryDec(q, a, "k[]")', "k%5B%5D=1", [1n, "1", "old"]],
    ['QryDec(q, a, "k")', "/p?k=1", [0n, "old", "old"]],
    ['QryDec(q, beg=?, a, "k")', "/p?k=1", [1n, "1", "old"]],
    ['QryDec(q, "beg=?,zero", a, "k", b, "j")', "k=1", [0n, "", ""]],
    ['QryDec(q, beg=?|zero, a, "k", b, "j")', "?k=1", [1n, "1", ""]],
    ['QryDec(q, a, "k", zero, b, "j")', "", [0n, "", "old"]],
    ['QryDec(q, zero, a, "k", a, "j")', "k=1", [1n, "1", "old"]],
    ['QryDec(q, dec=2, a, "k", b, "j", dec=0)', "k=%2541&j=%41", [2n, "A", "%41"]],
    ['QryDec(q, trm=/, a, "k", b, "j")', "k=%2F/x/&j=/", [2n, "/x", ""]],
    ['QryDec(q, "trm==|zero", a, "k", b, "j")', "k==x=", [1n, "x", ""]],
    ['QryDec(q, "trm=||zero", a, "k", b, "j")', "k=|x|", [1n, "x", ""]],
    ['QryDec(q, zero, q, "k", a, "j")', "k=1&j=2", [2n, "2", "old"]],
    ["QryDec(q, a)", "", refused("QryDec: it needs a column and its key")],
    ['QryDec(q, c, "k")', "", refused('no column "c"')],
    ['QryDec(q, a, "")', "", refused("the key for a is empty")],
    ['QryDec(q, a, "k", beg=?)', "", refused("beg= is for the whole query")],
    ['QryDec(q, dec=100, a, "k")', "", refused("dec= takes 0 to 99")],
    ['QryDec(q, zeor, a, "k")', "", refused('unknown attribute "zeor"')],
  ]));

Deno.test("QryParmExt", () =>
  checkQueries([
    ['QryParmExt(q, "beg=?,zero&k1:a&k2:b")', "/p?k2=x", [1n, "", "x"]],
    ['QryParmExt(q, "&a&b,dec=0,trm=,")', "a=%41&b=,%41,", [2n, "A", "%41"]],
    ['QryParmExt(q, "beg=&&k%3A:a,zero")', "k:=1&k:=2", [1n, "2", "old"]],
    ['QryParmExt(q, "beg==&a,trm==&b")', "url=a=1==&b=2", [2n, "1=", "2"]],
    ['QryParmExt(q, "k:a")', "", refused("it needs a key after an &")],
    ['QryParmExt(q, "&k")', "", refused('no column "k"')],
  ]));

Deno.test("a parameter is converted for its column", () => {
  const rule = `-eval - 'QryDec(q, zero, n, "n", f, "f", ip, "ip")' -show n -show f -show ip`;
  const row = (query) => [{ "s:q": query, "is:n": 1, "f:f": 1, "ip:ip": "::1" }];
  checkRules([
    [rule, row("n=-3&f=0.5&ip=1.2.3.4"), [-3n, 0.5, address("1.2.3.4")]],
    [rule, row("n="), [0n, 0, address("0.0.0.0")]],
    [rule, row("n=x"), fails('"x" is not a number')],
  ]);
});
