/** Random scan rules, each as the arguments of aq_udb and as a function for the model. */
import { blankRow, wrap } from "./database.ts";

/** For each table, an I column and an S column that rules may change. */
const WORKING_COLUMNS = {
  hit: ["time", "page"],
  item: ["count", "note"],
  profile: ["hits", "tag"],
};

function randomCondition(random, table) {
  const [number, text] = WORKING_COLUMNS[table] ?? [];
  const limit = 1 + random.below(3);
  const common = [
    [`RowCount(hit) > ${limit}`, ({ entry }) => entry.hit.length > limit],
    ["RowCount(profile)", ({ entry }) => entry.isSet],
    ["profile.low < 0", ({ entry }) => entry.profile.low < 0n],
    ["sum & 1", ({ shard }) => (shard.variables.sum & 1n) === 1n],
  ];
  return random.pick(
    table === "." ? common : [
      ...common,
      [`$RowNum == ${limit}`, ({ rowNumber }) => rowNumber === limit],
      [`(${number} % 4) == ${limit}`, ({ row }) => row[number] % 4n === BigInt(limit)],
      [`${number} > 2`, ({ row }) => row[number] > 2n],
      [`${text} >= "a"`, ({ row }) => row[text] >= "a"],
    ],
  );
}

function evaluation(column, expression, change) {
  return { args: ["-eval", column, expression], run: (state) => void change(state) };
}

function randomEvaluation(random, table) {
  const common = [
    evaluation("sum", "sum + 1", ({ shard }) => shard.variables.sum++),
    evaluation("profile.hits", "profile.hits + 1", ({ entry }) => {
      entry.profile.hits = wrap("i", entry.profile.hits + 1n);
      entry.isSet = true;
    }),
  ];
  if (table === ".") return random.pick(common);
  const [number, text] = WORKING_COLUMNS[table];
  const store = (column, expression, value) =>
    evaluation(column, expression, (state) => {
      state.row[column] = value(state.row, state.shard.variables);
      state.entry.isSet ||= table === "profile";
    });
  return random.pick([
    ...common,
    store(number, `${number} - 3`, (row) => wrap("i", row[number] - 3n)),
    store(number, "sum", (_, { sum }) => wrap("i", sum)),
    store(text, `${text} + "z"`, (row) => `${row[text]}z`),
    store(text, "trail", (_, { trail }) => trail),
    evaluation("trail", text, ({ shard, row }) => shard.variables.trail = row[text]),
    evaluation("sum", `sum + ${number}`, ({ shard, row }) => shard.variables.sum += row[number]),
  ]);
}

/** A rule after which the row goes no further. */
function randomExit(random, table, isGroup) {
  const place = random.pick(["next_row", "next_key", ...isGroup ? ["proc_key"] : []]);
  const jump = isGroup && random.below(4) === 0 ? "next_pp" : place;
  const deleteRow = ({ entry, row }) => {
    if (table === "profile") Object.assign(entry, { profile: blankRow(table), isSet: false });
    else entry[table].splice(entry[table].indexOf(row), 1);
    return place;
  };
  const goTo = { args: ["-goto", jump], run: () => jump };
  const deleteKey = ({ shard, entry }) => (shard.entries.delete(entry.id), "next_key");
  if (random.below(6) === 0) return { args: ["-del_key"], run: deleteKey };
  if (table === "." || random.below(2) === 0) return goTo;
  return { args: [`-del_row,post=${place}`], run: deleteRow };
}

function randomRule(random, table, isGroup) {
  const [expression, holds] = randomCondition(random, table);
  const kind = random.below(5);
  if (kind === 0) {
    const place = isGroup && (table === "." || table === "profile") ? "next_key" : "next_row";
    return { args: ["-filt", expression], run: (state) => holds(state) ? undefined : place };
  }
  const evaluated = randomEvaluation(random, table);
  if (kind < 3) return evaluated;
  const exit = randomExit(random, table, isGroup);
  const run = (state) => (holds(state) ? exit : evaluated).run(state);
  const args = kind === 3
    ? ["-if", "-filt", expression, ...exit.args, "-else", ...evaluated.args, "-endif"]
    : ["-ifnot", "-filt", expression, ...evaluated.args, "-else", ...exit.args, "-endif"];
  return { args, run };
}

/** The rules of a `-pp` group, or those for the scan's own table. */
export function randomSection(random, table, isGroup) {
  const rules = Array.from({ length: random.below(4) }, () => randomRule(random, table, isGroup));
  const resetsSum = random.below(5) === 0;
  const post = random.pick(["next_pp", "next_pp", "next_pp", "proc_key", "next_key"]);
  const args = [...rules.flatMap(({ args }) => args), ...resetsSum ? ["-bvar", "sum", "0"] : []];
  return {
    table,
    rules,
    resetsSum,
    post,
    args: isGroup ? [`-pp,post=${post}`, table, ...args, "-endpp"] : args,
  };
}
