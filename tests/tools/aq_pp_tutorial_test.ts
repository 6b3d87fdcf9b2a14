/** Each step of the Essentia tutorial for aq_pp, on other data of the same shape. */
import { checkOutputs } from "../support/commands.ts";
import { startServers } from "../support/udb.ts";
import { Workdir } from "../support/workdir.ts";

const FILES = {
  "trees.csv": `height-m,count,genus,name,region
80.1,700,Sequoia,Redwood,West
60.7,90,Picea,Spruce,North
30.3,4100,Betula,Birch,North
9.9,5200,Arbutus,Madrone,West
`,
  "woods.csv": `class,density,genus,name,region
S,0.41,Sequoia,Redwood,West
M,0.45,Picea,Spruce,North
H,1.0,Betula,Birch,North
H,0.72,Arbutus,Madrone,West
`,
};

const reading = (spec) => `aq_pp -f,+1 trees.csv -d ${spec}`;
const TREES = reading("f:height i:count s:genus s:name s:region");
const WOODS = "woods.csv s:class f:density s:genus s:name s:region";
const TITLES = '"height","count","genus","name","region"';
const HEIGHTS = ["80.099999999999994", "60.700000000000003", "30.300000000000001"]
  .concat("9.9000000000000004");
const DENSITIES = ["0.40999999999999998", "0.45000000000000001", "1", "0.71999999999999997"];
const COUNTS = [700, 90, 4100, 5200];

const quoted = (words) => words.split(",").map((word) => `"${word}"`);
const GENERA = quoted("Sequoia,Picea,Betula,Arbutus");
const NAMES = quoted("Redwood,Spruce,Birch,Madrone");
const REGIONS = quoted("West,North,North,West");
const CLASSES = quoted("S,M,H,H");
const FULL_NAMES = quoted("Redwood Sequoia,Spruce Picea,Birch Betula,Madrone Arbutus");

/** The four lines with these columns. A column that is no array is the same in all. */
const lines = (...columns) =>
  [0, 1, 2, 3].map((row) =>
    columns.map((cells) => Array.isArray(cells) ? cells[row] : cells).join()
  );
const ROWS = lines(HEIGHTS, COUNTS, GENERA, NAMES, REGIONS);

const ROLLING = `${TREES} -var 'f:sum' 0 -var 'f:seen' 0 -eval 'sum' 'sum + height' \
  -eval 'seen' 'seen + 1' -eval 'f:mean' 'sum / seen'`;

Deno.test("the tutorial's inputs", async () => {
  await using dir = new Workdir(FILES);
  await checkOutputs(dir, [
    [
      reading("f:height X s,up:genus s:name X"),
      '"height","genus","name"',
      ...lines(HEIGHTS, quoted("SEQUOIA,PICEA,BETULA,ARBUTUS"), NAMES),
    ],
    [
      `${TREES} -cat,+1 ${WOODS}`,
      `${TITLES},"class","density"`,
      ...lines(ROWS, "", 0),
      ...lines(0, 0, GENERA, NAMES, REGIONS, CLASSES, DENSITIES),
    ],
    [
      `${TREES} -cmb,+1 ${WOODS}`,
      `${TITLES},"class","density"`,
      ...lines(ROWS, CLASSES, DENSITIES),
    ],
    [
      `${reading("s:height f:count s:genus s:name s:region")} \
        -cmb,+1 woods.csv s,cmb:height f,cmb:count s,key:genus s,key:name s,key:region`,
      TITLES,
      ...lines(CLASSES, DENSITIES, GENERA, NAMES, REGIONS),
    ],
  ]);
});

Deno.test("the tutorial's rules", async () => {
  await using dir = new Workdir(FILES);
  const means = ["80.099999999999994", "70.400000000000006", "57.033333333333339"]
    .concat("45.250000000000007");
  const fullNames = ['"genus","name","full"', ...lines(GENERA, NAMES, FULL_NAMES)];
  const initials = ['"name"', ...quoted("R.,S.,B.,M.")];
  const names = reading("X X s:genus s:name X");
  await checkOutputs(dir, [
    [ROLLING, `${TITLES},"mean"`, ...lines(ROWS, means)],
    [
      `${TREES} -eval genus 'name + " " + genus' -eval count 'height * count' \
        -eval s:mixed 'region + " : " + ToS(count)' -c genus mixed`,
      '"genus","mixed"',
      ...lines(FULL_NAMES, quoted("West : 56069,North : 5463,North : 124230,West : 51480")),
    ],
    [`${TREES} -eval i:line '$RowNum + 1'`, `${TITLES},"line"`, ...lines(ROWS, [2, 3, 4, 5])],
    [
      `${TREES} -eval i:least 'Min(height, count)' -eval i:most 'Max(height, count)' \
        -eval i:hash 'SHash(region)' -c least most hash | sed -E 's/,[0-9]+$/,HASH/'`,
      '"least","most","hash"',
      ...lines([80, 60, 30, 9], COUNTS, "HASH"),
    ],
    [`${TREES} -filt '(region == "North") && (count >= 4000)'`, TITLES, ROWS[2]],
    [`${names} -mapf genus '%%g%%' -mapf name '%%n%%' -mapc s:full '%%n%% %%g%%'`, ...fullNames],
    [`${names} -mapf,rx genus '.*' -mapf,rx name '.*' -mapc s:full '%%1%% %%0%%'`, ...fullNames],
    [`${reading("X X X s:name X")} -map name '%%first:@nab:1-1%%%*' '%%first%%.'`, ...initials],
    [`${reading("X X X s:name X")} -map,rx name '^\\(.\\).*$' '%%1%%.'`, ...initials],
    [
      `${TREES} -sub genus woods.csv TO X FROM X X`,
      TITLES,
      ...lines(HEIGHTS, COUNTS, CLASSES, NAMES, REGIONS),
    ],
    [`${TREES} -grep genus woods.csv X X FROM X X`, TITLES, ...ROWS],
    [
      `${TREES} -if -filt 'region == "North"' -eval s:Is_Cold '"TRUE"' \
        -else -eval Is_Cold '"FALSE"' -endif`,
      `${TITLES},"Is_Cold"`,
      ...lines(ROWS, quoted("FALSE,TRUE,TRUE,FALSE")),
    ],
    [
      `${TREES} -filt '(height > 0) && (height <=100)' \
        -if -filt '(height > 0) && (height <= 25)' -eval s:size '"LOW"' \
        -elif -filt '(height > 25) && (height <= 50)' -eval size '"MIDDLE"' \
        -elif -filt '(height > 50) && (height <= 75)' -eval size '"TALL"' \
        -else -eval size '"GIANT"' -endif`,
      `${TITLES},"size"`,
      ...lines(ROWS, quoted("GIANT,TALL,MIDDLE,LOW")),
    ],
  ]);
});

Deno.test("the tutorial's outputs", async () => {
  await using dir = new Workdir(FILES);
  await startServers(dir, 1, {
    forest: "@Vector:regions\ns,pkey:region\ns:full\ni,+add:count\nf,+max:height\ns:extra",
  });
  await checkOutputs(dir, [
    [`${TREES} -o -`, TITLES, ...ROWS],
    [TREES, TITLES, ...ROWS],
    [`${TREES} -o,notitle out.csv -c name genus; cat out.csv`, ...lines(NAMES, GENERA)],
    [`${ROLLING} -ovar -`, '"sum","seen"', "181.00000000000003,4"],
    [
      `${TREES} -eval s:full 'name + " " + genus' -ddef -udb -imp forest:regions
        aq_udb -exp forest:regions`,
      '"region","full","count","height","extra"',
      `"West",${FULL_NAMES[3]},5900,${HEIGHTS[0]},`,
      `"North",${FULL_NAMES[2]},4190,${HEIGHTS[1]},`,
    ],
  ]);
});
