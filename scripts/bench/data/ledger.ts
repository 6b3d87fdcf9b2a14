/** The second data set: 40 columns, all quoted, CRLF, non-ASCII, negative and 64-bit numbers. */
import { Random } from "../../random.ts";
import { type Column, type Table, writeLines } from "./data_set.ts";

const SEED = 3;
/** This makes the file about as large as the click log. */
const ROWS_PER_CLICK = 0.16;
const ACCOUNTS_PER_ROW = 0.16;
const GROUPS = 10;

const CITIES = "東京 大阪 São_Paulo Zürich Kraków Москва Αθήνα 서울 Malmö İzmir Genève Lisboa"
  .split(" ");
const NOTES = ["café, crème", "お支払い済み", 'the ""blue"" one', "naïve", "Größe 42", "ok"];

/** Each group of four has a text, a signed count, a 64-bit number and a signed amount. */
const COLUMNS = Array.from({ length: GROUPS }, (_, group): Column[] => [
  { name: ["city", "account"][group] ?? `note${group}`, type: "s" },
  { name: `change${group}`, type: "ls" },
  { name: `serial${group}`, type: "ls" },
  { name: `amount${group}`, type: "f" },
]).flat();

function serial(random: Random): string {
  const nineDigits = () => 100_000_000 + random.below(900_000_000);
  return `${random.pick(["", "-"])}${1 + random.below(8)}${nineDigits()}${nineDigits()}`;
}

function line(fields: (string | number)[]): string {
  return `"${fields.join('","')}"`;
}

function* lines(rows: number): Generator<string> {
  const random = new Random(SEED);
  yield line(COLUMNS.map(({ name }) => name));
  for (let row = 0; row < rows; row++) {
    const keys = [random.pick(CITIES), `口座-${random.below(rows * ACCOUNTS_PER_ROW)}`];
    const fields = [];
    for (let group = 0; group < GROUPS; group++) {
      const amount = ((random.below(1_000_000) - 300_000) / 100).toFixed(2);
      const text = keys[group] ?? random.pick(NOTES);
      fields.push(text, random.below(200_000) - 100_000, serial(random), amount);
    }
    yield line(fields);
  }
}

export const LEDGER: Table = {
  file: "ledger.csv",
  generation: 1,
  columns: COLUMNS,
  write: (path, rows) => writeLines(path, lines(Math.ceil(rows * ROWS_PER_CLICK)), "\r\n"),
};
