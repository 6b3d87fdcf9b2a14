import { isLocal, parseServerAddress } from "../../../core/udb/_server_address.ts";
import { parseSpec } from "../../../core/udb/_spec_file.ts";
import { assert } from "../../support/assert.ts";

function outline(text) {
  const { keys, tables, variables } = parseSpec(text).schema;
  return [keys, ...tables, variables].map(({ kind, name, columns }) =>
    `${kind} ${name}: ${columns.map(({ type, name }) => `${type}:${name}`).join(" ")}`
  );
}

Deno.test("layout, comments and case do not matter", () => {
  const expected = [
    "keys .: S:a I:b",
    "table Hit: S:a I:b LS:c",
    "vector v: S:a I:b",
    "var var: F:d",
  ];
  for (
    const text of [
      "@PKey:\n  s:a\n  i:b\n\n@Table:Hit\n  ls:c\n@Vector:v\n@Var:\n  f:d\n",
      "@pkey:S:a I:b @TABLE: Hit LS,+ADD:c @vector:v @var:f:d",
      "# @Table:no\r\n@Var:# none\r\n\tf:d #s:no\r\n@Table:Hit ls:c\r@Vector:v\r@PKey: s:a i:b #",
      "@Table:Hit s,pkey:a i,pkey:b ls,tkey:c @Vector:v @Var: f:d",
    ]
  ) assert.deepEqual(outline(text), expected);
});

Deno.test("server addresses", () => {
  for (
    const [text, ...expected] of [
      ["127.0.0.1", "127.0.0.1", undefined, 7, 1],
      ["db.example:10011", "db.example", undefined, 10011, 1],
      ["192.0.2.1|198.51.100.2:9*1000", "192.0.2.1", "198.51.100.2", 9, 1000],
      ["[::127.0.0.1]:10012", "127.0.0.1", undefined, 10012, 1],
      ["2001:db8::1*2", "2001:db8::1", undefined, 7, 2],
      ["[2001:db8::1]|[::1]:8", "2001:db8::1", "::1", 8, 1],
    ]
  ) {
    const [{ host, otherHost, port, weight }] =
      parseSpec(`@Server: ${text} @Port:7 @PKey: s:k`).servers;
    assert.deepEqual([host, otherHost, port, weight], expected);
  }
  assert.equal(parseSpec("@Server: db.example @PKey: s:k").servers[0].port, 10010);
});

Deno.test("a server is local if either of its addresses is", async () => {
  const texts = ["127.0.0.1", "::1", "203.0.113.9|127.0.0.1", "203.0.113.9"];
  const answers = await Promise.all(texts.map((text) => isLocal(parseServerAddress(text, 1))));
  assert.deepEqual(answers, [true, true, true, false]);
});

Deno.test("mistakes are named, with their line", () => {
  const wide = Array.from({ length: 2048 }, (_, index) => `i:c${index}`).join(" ");
  for (
    const [text, message] of [
      ["", "there is no primary key"],
      ["s:k", 'line 1: "s:k" comes before any section'],
      ["@PKey: s:k\n@Tabel:t", 'line 2: no section @Tabel:; did you mean "Table"?'],
      ["@PKey: s:k\n@PKey: s:j", "line 2: a second @PKey:"],
      ["@PKey: s:k @Var: @Var:", "a second @Var:"],
      ["@PKey: k", "write a column as"],
      ["@PKey: x:k", 'unknown type "x"'],
      ["@PKey: s:k#note", "not a valid name"],
      [`@PKey: s:${"k".repeat(32)}`, "not a valid name"],
      ["@PKey: i,+add:k", "takes no other attribute"],
      ["@PKey: s:k\n@Table:\n i:n", "line 2: @Table:"],
      ["@PKey: s:k @Table:Var", "kept for @Var:"],
      ["@PKey: s:k @Table:t\n@Vector:T", "line 2: vector T: it is defined twice"],
      ["@PKey: s:k @Table:t i:n s:N", 'column "N" is defined twice'],
      ["@PKey: s:k @Table:t s:k", "k is in @PKey:"],
      [`@PKey: s:k @Table:t ${wide}`, "more than 2048 columns"],
      [
        "@PKey: s:k @Table:t\n\n i,add:n",
        'line 3: i,add:n: unknown attribute "add"; did you mean "+add"?',
      ],
      ["@PKey: s:k @Vector:v i,+min,+max:n", "exclude each other"],
      ["@PKey: s:k @Vector:v i,+key:n", "+key is for tables"],
      ["@PKey: s:k @Table:t i,+key,+add:n", "is not merged"],
      ["@PKey: s:k @Vector:v s,+max:n", "+max does not suit the type S"],
      ["@PKey: s:k @Vector:v f,+bor:n", "+bor does not suit the type F"],
      ["@PKey: s:k @Vector:v ip,+add:n", "+add does not suit the type IP"],
      ["@PKey: s:k @Var: s,pkey:n", "Var has no key"],
      ["@Table:t s,pkey:k @Table:u i,pkey:k", "its pkey has the type I"],
      ["@Port: 70000", "is not a port"],
      ["@Server: a:b", "is not a server address"],
      ["@Server: a*0", "a weight is 1 to 1000"],
      ["@Server: a*1001", "a weight is 1 to 1000"],
    ]
  ) assert.throws(() => parseSpec(text), (error) => error.message.includes(message), message);
});
