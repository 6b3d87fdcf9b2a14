import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import { checkRules, outcomeOf, refused } from "../../support/rules.ts";

const NO_MATCH = "no match";

/** Checks cases of the form `[value, from, to, result]` on `-map`. */
function checkMaps(option, cases) {
  checkRules(cases.map(([value, from, to, result]) => [
    `-ifnot ${option} s '${from}' '${to}' -eval s '"${NO_MATCH}"' -endif -show s`,
    [{ "s:s": value }],
    result.refused ? result : [result],
  ]));
}

Deno.test("RT patterns", () =>
  checkMaps("-map", [
    ["abc", "abc", "yes", "yes"],
    ["abcd", "abc", "yes", NO_MATCH],
    ["zabc", "abc", "yes", NO_MATCH],
    ["", "", "empty", "empty"],
    ["a\nb.c", "a%*.%?", "yes", "yes"],
    ["a.", "a%*.%?", "yes", NO_MATCH],
    ["a-b-c", "%%x%%-%%y%%", "%%y%%|%%X%%", "b-c|a"],
    ["a.b.gz.gz", "%%x%%.gz", "%%x%%", "a.b.gz"],
    ["-", "%%x%%-%%y%%", "[%%x%%%%y%%]", "[]"],
    ["abc", "%%x%%%*", "%%x%%", "abc"],
    ["abc123", "%%x%%%%n:@n%%", "%%n%% %%x%%", "123 abc"],
    ["ab12cd34", "%*%%n:@n:1%%%*", "%%n%%", "12"],
    ["Lois", "%%i:@nab:1-1%%%*", "%%i%%.", "L."],
    ["abCD", "%%x:@a%%%%y:@b%%", "%%y%%%%x%%", "CDab"],
    ["a b\té", "%%x:@c%%%%y:@x%%", "%%y%%|%%x%%", "\té|a b"],
    [' \t([{}])"`!', "%%*:@s%%%%x:@g%%%%y:@q%%!", "%%y%%%%x%%", '"`([{}])'],
    ["ff09g", "%%x:@n:[abcdef]%%%*", "%%x%%", "ff09"],
    ["]x]y", "%%x:[]x]%%%*", "%%x%%", "]x]"],
    ["a-cb", "%%x:[a-c]%%%*", "%%x%%", "a-c"],
    ["\t%%a", "%%x:[\\t%%]%%a", "%%x%%", "\t%%"],
    ["abcdef", "%%x:2-4%%%%y%%", "%%x%% %%y%%", "abcd ef"],
    ["a", "%%x:2%%", "yes", NO_MATCH],
    ["abc", "%%x:1-2%%", "yes", NO_MATCH],
    ["ab;c,d", "%%x,,;:%%%*", "%%x%%", "ab"],
    ["ab", "%%x,,;:%%%*", "%%x%%", "ab"],
    ["a;b", "%%x,;%%", "yes", NO_MATCH],
    ["a%b", "%%x,\\%%%%*", "%%x%%", "a"],
    ["aBc", "a%=b%=c", "yes", "yes"],
    ["aBC", "a%=b%=c", "yes", NO_MATCH],
    ["%%n%%v\\o", "\\%\\%n\\%\\%%%v%%\\\\o", "%%v%%", "v"],
    ["5% a\t\0A\\q", "5% a\\t\\0\\x41\\\n\\q", "yes", "yes"],
    ["é1", "é%%x%%", "%%x%%é", "1é"],
    ["", "%%x", "", refused("no variable starts at %%x; write %%Name%%")],
    ["", "%%x:@z%%", "", refused('%%x:@z%%: no class "z"')],
    ["", "%%x:b64%%", "", refused("write %%Name[:@Classes]")],
    ["", "%%x:3-2%%", "", refused("the smaller length comes first")],
    ["", "%%x:1-65536%%", "", refused("at most 65535")],
    ["", "%%1%%", "", refused("use a name")],
    ["", "%%x%%-%%X%%", "", refused("two variables called X")],
    ["a".repeat(20000), `${"%*a".repeat(20)}%%x:@n:1%%`, "yes", NO_MATCH],
    [`${"a".repeat(5000)}b`, `${"%%*:@a%%".repeat(20)}%%x:1-1%%b`, "%%x%%", "a"],
  ]));

Deno.test("MapTo", () =>
  checkMaps("-map", [
    ["abcdef", "%%x%%", "", ""],
    ["abcdef", "%%x%%", "%%x:2%% %%x:2:3%% %%x:4:9%% [%%x:9:1%%%%x:0%%]", "ab cde ef []"],
    ["a;b,c", "%%x%%", "%%x,,%% %%x,,;%% %%x:2:9,;%%", "a;b a b,c"],
    ["a%2520b+c", "%%x%%", "%%x:url%%|%%x:url2%%|%%x:url99%%", "a%20b c|a b c|a b c"],
    ["%41%42&", "%%x%%", "%%x:url:3%% %%x:url,&%%", "A AB"],
    ["aGk%3D", "%%x%%", "%%x:b64:url%% %%x:url:b64%%", "hi hi"],
    ["v", "%%x%%", "\\%\\%x\\%\\% 5%* \\\\\\n", "%%x%% 5%* \\\n"],
    ["", "%%name%%", "%%nmae%%", refused('no pattern has a variable or group "nmae"; did you')],
    ["", "%%x%%", "%%0%%", refused('variable or group "0"')],
    ["", "%%x%%", "%%x:url0%%", refused("write %%Name[:url[Times]]")],
    ["", "%%x%%", "%%x:1:2:3%%", refused("write %%Name[:url[Times]]")],
    ["a", "%%x%%", "%%x%%".repeat(1024), "a".repeat(1024)],
    ["", "%%x%%", "%%x%%".repeat(1025), refused("more than 1024 parts")],
  ]));

Deno.test("the attributes of a map", () => {
  checkMaps("-map,ncas", [["ABc", "a%%x%%%=c", "%%x%%", "B"], ["ABC", "a%*%=c", "", NO_MATCH]]);
  checkMaps("-map,rx", [
    ["Lois", "^\\(.\\).*$", "%%1%%.", "L."],
    ["ab12cd", "[0-9]\\+", "<%%0%%>", "<12>"],
    ["b", "\\(a\\)\\?b", "<%%1%%>", "<>"],
    ["b", "\\(b\\)", "%%2%%", refused('variable or group "2"')],
  ]);
  checkMaps("-map,rx_extended,ncas", [["AB", "(a)(b)", "%%2%%%%1%%", "BA"]]);
  checkMaps("-map,pcre", [["k=12", "(?<Key>\\w)=(\\d+)", "%%2%%%%Key%%", "12k"]]);
  checkMaps("-map,pcer", [["", "", "", refused('did you mean "pcre"')]]);
});

const ROWS = [{ "s:a": "x.y", "s:b": "1-2", "i:n": 1 }, { "s:a": "z", "s:b": "3-4", "i:n": 2 }];

Deno.test("-map, -mapf and -mapc together", () =>
  checkRules([
    ["-map a %%p%%.%* %%p%%! -show a", ["x!", "z"]],
    ["-mapf a %%p%%.%%q%% -mapc s:c %%q%%,%%p%% -show c", ["y,x", ","]],
    ["-mapf a %%p%% -mapf a %*.%%p%% -mapc a %%p%% -show a", ["y", "z"]],
    ["-mapf a %%p%% -eval a b -mapc b %%p%% -show a+b", ["1-2x.y", "3-4z"]],
    ["-if -filt n==1 -mapf a %%p%% -endif -mapc b <%%p%%> -show b", ["<x.y>", "<>"]],
    ["-if -mapf a %*.%%p%% -else -mapf b %%p%% -endif -mapc b %%p%% -show b", ["y", "3-4"]],
    ["-mapf a %%p%% -map b %%q%%-%* %%p%%%%q%% -show b", ["x.y1", "z3"]],
    [
      "-mapf,rx a ^\\(.\\) -mapf b %%p%% -mapf,rx b \\(.\\)-\\(.\\) -mapc a %%1%%%%2%%%%4%% -show a",
      ["x1-22", "z3-44"],
    ],
    ["-mapf,rx a . -map,rx b .$ %%0%% -show b", ["2", "4"]],
    ["-mapf a %%p%% -row", [["x.y", "1-2", 1n], ["z", "3-4", 2n]]],
    ['-var s:v "" -show v -mapf a %%p%% -mapc v %%p%%', ["", "x.y"]],
    ["-mapf a %%p%% -show p", refused('no column "p"')],
    ["-mapc s:c %%p%%", refused('no pattern has a variable or group "p"')],
    ["-map n a b", refused("n has type I; this rule takes a string column")],
    ["-mapc i:c 1", refused("c has type I")],
  ], ROWS));

Deno.test("-rx gives defaults to regular expressions", () =>
  checkRules([
    ["-rx rx_extended -map,rx b (.)- %%1%% -show b", ["1", "3"]],
    ["-map,rx b (.)- %%1%% -show b -rx rx_extended", ["1", "3"]],
    ["-rx pcre,ncas -map,rx a \\(X\\) %%1%% -show a", ["x", "z"]],
    ["-rx pcre|ncas -map a X%* no -show a", ["x.y", "z"]],
    [`-rx pcre -show 'PatCmp(a, "x*")'`, [1n, 0n]],
    ["-rx perl", refused('-rx perl: no regular expression attribute "perl"')],
    ["-rx pcre -rx ncas", refused("two -rx options")],
  ], ROWS));

Deno.test("variables between text match as lazy groups do", () => {
  const word = (most) => fc.string({ unit: fc.constantFrom(..."ab-"), maxLength: most });
  const texts = fc.array(word(2).filter((text) => text !== ""), { minLength: 1, maxLength: 3 });
  check(fc.property(texts, fc.array(word(10), { minLength: 1 }), (texts, values) => {
    const from = texts.map((text, index) => `%%v${index}%%${text}`).join("");
    const to = texts.map((_, index) => `<%%v${index}%%>`).join("");
    const oracle = new RegExp(`^${texts.map((text) => `(.*?)${text}`).join("")}$`);
    assert.deepEqual(
      outcomeOf(["-map", "s", from, to, "-show", "s"], values.map((value) => ({ "s:s": value }))),
      values.map((value) =>
        value.match(oracle)?.slice(1).map((part) => `<${part}>`).join("") ?? value
      ),
    );
  }));
});
