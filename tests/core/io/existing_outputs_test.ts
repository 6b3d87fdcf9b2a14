import { checkOutputs } from "../../support/commands.ts";
import { Workdir } from "../../support/workdir.ts";

const FILES = { good: "1\n2\n", bad: "1\nx\n", "bad.json": '{"n":1}\n{"n":"x"}\n' };
const COPY = "aq_pp -f ../good -d i:n -notitle";

/** Runs a script in a folder of its own, where the file `o` holds "old". */
const beside = (script) => `cd $(mktemp -d -p .); echo old >o; set +e; ${script}`;

Deno.test("a failed run leaves an existing output as it was, and nothing beside it", async () => {
  await using dir = new Workdir({ ...FILES, ".conf/a.spec": "@PKey: i:n\n@Table: t\ni:m\n" });
  const failing = [
    "aq_pp -f ../bad -d i:n -o o",
    "aq_pp -d i:n -o,table o <../bad",
    "aq_pp -f ../bad -d i:n -var s:out o -o,fvar out",
    "aq_pp -f ../good -d i:n -o o -o /dev/full",
    "(cd ..; aq_pp -exp a:t -- -o $OLDPWD/o)",
    "aq_ord -f ../bad -d i:n -sort n -o o",
    "aq_cat -f ../bad -d i:n -o o",
    "aq_sess -f ../bad -d i:n -t n -k n -tout 1 -o o",
    "aq_cnt -f ../good -d i:n -kx o k n -o /dev/full",
    "objcnv -jsn -f ../bad.json -d i:n -o o",
    "loginf -f ../good -o o -o_typ /dev/full",
    "echo x | aq_pp -d i:n -o,excel o",
    "echo x | aq_pp -d i:n -o,app o",
    "echo x | aq_pp -d i:n -var s:out o -o,fvar out",
    "cat ../bad | aq_ord -d i:n -sort n -o,table o",
  ];
  await checkOutputs(
    dir,
    failing.map((command) => [beside(`${command} 2>/dev/null || cat o; ls -A`), "old", "o"]),
  );
});

Deno.test("a replaced file keeps its mode and links, and some are written in place", async () => {
  await using dir = new Workdir(FILES);
  const failing = "aq_pp -d i:n -notitle 2>/dev/null";
  await checkOutputs(dir, [
    [
      beside(`chmod 640 o; ln -s o l; exec 3<o; ${COPY} -o l; cat o - <&3; ls -l o | cut -c-10`),
      ...["1", "2", "old", "-rw-r-----"],
    ],
    [
      beside(`ln o h; ${failing} -f ../bad -o o; cat h; ${COPY} -o o -c n n; cat h`),
      ...["old", "1,1", "2,2"],
    ],
    [beside(`seq 99 >o; ln o h; ${COPY} -o o; cat h; ls -A`), "1", "2", "h", "o"],
    [beside(`exec 3<o; ${COPY} -o /dev/fd/3; cat <&3`), "1", "2"],
    [beside(`cat ../bad | ${failing} -o o; cat o`), "1"],
    [beside(`${failing} -f ../bad -o,nodelay o; cat o`), "1"],
    [
      beside(
        `cp ../good t; save() { q -C readwrite --overwrite-qsql=true 'select count(*) from t'; }
        save; mv t.qsql o; chmod 640 o; ln -s o t.qsql; echo 3 >>t; save; ls -lL t.qsql | cut -c-10
        readlink t.qsql`,
      ),
      ...["2", "3", "-rw-r-----", "o"],
    ],
    [beside(": | aq_pp -d i:n -o o; cat o"), '"n"'],
  ]);
});

Deno.test("another's file, or one in a closed folder, is replaced only on success", async () => {
  await using dir = new Workdir(FILES);
  const isRoot = Deno.uid() === 0;
  // Without its capabilities, root obeys the modes of files like any user.
  const plain = isRoot ? "setpriv --bounding-set=-all --inh-caps=-all" : "";
  const failThenSucceed = (user) =>
    `${user} aq_pp -f ../bad -d i:n -o o 2>/dev/null; cat o; ${user} ${COPY} -o o; cat o; ls -A`;
  const lines = ["old", "1", "2", "o"];
  const owned = (user) => [
    beside(`chown 1:2 o; chmod 666 o; ${failThenSucceed(user)}; stat -c %u:%g o`),
    ...[...lines, "1:2"],
  ];
  await checkOutputs(dir, [
    [beside(`chmod 555 .; ${failThenSucceed(plain)}; chmod 755 .`), ...lines],
    [
      beside(`chmod 444 o; ${plain} ${COPY} -o o; cat o`),
      ...["aq_pp: cannot create o: permission denied", "old"],
    ],
    ...(isRoot ? [owned(""), owned(plain)] : []),
  ]);
});

Deno.test("switching outputs are replaced together, and a kill leaves no draft", async () => {
  await using dir = new Workdir();
  // More files than can have nameless drafts, in a folder whose name a shell could misread.
  const setUp =
    `seq 200000 >../$$; mkdir $'a \\\\n*\\n'; cd a*; for n in {0..69}; do echo old >$n; done
    split="aq_pp -f ../../$$ -d i:n -var s:out 0 -eval out ToS(n%70) -o,fvar,notitle out -c n"`;
  await checkOutputs(dir, [
    [
      beside(`${setUp}; AQ_BLOCK_SIZE=300000 $split; seq 69 70 200000 | cmp - 69; ls -A | wc -l`),
      "70",
    ],
    [
      beside(`${setUp}; mkfifo ../p; AQ_BLOCK_SIZE=50000 $split -o ../p & exec 3<../p
        head -20000 <&3 >/dev/null; { kill -KILL $!; wait $!; } 2>/dev/null
        while ls -A | grep -q draft; do sleep 0.05; done; sort -u *`),
      "old",
    ],
  ]);
});

Deno.test("app repairs a line end, and refuses what could not be read back", async () => {
  await using dir = new Workdir(FILES);
  const refused = (make, output, cause) => [
    beside(`${make}; cp o* kept; ${COPY} -o,app${output} 2>said; echo $?; cmp o* kept
      grep -c '^aq_pp: cannot append to o.*: ${cause}' said`),
    ...["21", "1"],
  ];
  await checkOutputs(dir, [
    [beside(`printf 7 >o; ${COPY} -o,app o; cat o`), "7", "1", "2"],
    [beside(`printf 7 | gzip >o.gz; ${COPY} -o,app o.gz; gzip -dc o.gz`), "7", "1", "2"],
    [beside(`printf 7 >o; ${COPY} -var s:out o -o,app,fvar out; cat o`), "7", "1", "2"],
    [
      beside(`seq 99999 | aq_pp -d s:n -o,aq b; aq_pp -f ../good -d s:n -o,app,aq b
        aq_cnt -f,aq b`),
      ...['"row"', "100001"],
    ],
    refused("rm o; seq 99 | gzip | head -c -9 >o.gz", " o.gz", "its gzip data is cut short"),
    refused("rm o; seq 99 | zstd | head -c -2 >o.zst", " o.zst", "its zstd data is cut short"),
    refused(`${COPY} -o,bin - | head -c -1 >o`, ",bin o", "it is cut short"),
    refused(`${COPY} -o,aq - | head -c -6 >o`, ",aq o", "it is cut short"),
    refused(`${COPY} -o,bin o`, " o", "it is in the bin or aq format"),
    refused(":", ",bin o", "it is not in the bin or aq format"),
    refused("seq 9 | gzip >o", " o", "it holds gzip data"),
  ]);
});

Deno.test("the name of a compression that cannot be written is refused", async () => {
  await using dir = new Workdir(FILES);
  const commands = [
    `${COPY} -o o -o x.csv.xz`,
    `${COPY} -var s:out x.zip -o,fvar out`,
    "aq_cnt -f ../good -d i:n -kx x.bz2 k n",
    "loginf -f ../good -o x.lz4",
  ];
  await checkOutputs(
    dir,
    commands.map((command) => [
      beside(`${command} 2> >(grep -c 'file cannot be written; end the name in .gz') | cat
        echo $?; ls -A; cat o`),
      ...["1", "2", "o", "old"],
    ]),
  );
});
