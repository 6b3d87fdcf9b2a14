import { gzipSync } from "node:zlib";
import { runSilently } from "../../support/commands.ts";
import { Workdir } from "../../support/workdir.ts";

const SALES = {
  "logs/purchase_20140901.csv.gz": gzipSync("user,item,price\nann,7,2\nbob,30,10\n"),
  "logs/purchase_20140902.csv": "user,item,price\r\nann,30,4\r\ncid,7,1",
  "logs/old/purchase_20140903.csv.gz": gzipSync("user,item,price\nbob,46,0.5\n"),
  "logs/browse_20140901.tsv": "user\tpage\nann\t/a,b\nbob\t/c\n",
};

/** A folder with `files`, in which `script` has run in silence. */
export async function prepared(files, script) {
  const dir = new Workdir(files);
  await runSilently(dir, script);
  return dir;
}

/** Three days of purchases, as the category `sales`. */
export function withSales(script = "", files = {}) {
  return prepared({ ...SALES, ...files }, `ess category add sales 'logs/*purchase*'\n${script}`);
}
