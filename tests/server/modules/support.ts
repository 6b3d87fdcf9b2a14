/** A small database for the tests of modules. */
import { runSilently } from "../../support/commands.ts";
import { startServers } from "../../support/udb.ts";

const SPEC = [
  "@PKey: s:user",
  "@Table:hit i:time s:page",
  "@Table:seen s,+key:page i,+add:hits",
  "@Vector:profile i:steps f,+add:score s:note ip:ip ls:big",
  "@Var: i,+add:total s:text",
].join(" ").replaceAll(" ", "\n");

const HITS = "ann,1,/\nann,2,/cart\nbob,3,/\ncy,4,/help\nann,5,/buy\n";
export const READ = "aq_pp -f hits.csv -d s:user i:time s:page";

/** A module whose init has this body, which starts on line 2. */
export const init = (body) => `export default function (aq, ...args) {\n${body}\n}\n`;

/** Starts servers that work in the test's folder, with the spec under each of `names`. */
export async function serve(dir, count, names) {
  dir.write("hits.csv", HITS);
  const specs = Object.fromEntries(names.map((name) => [name, SPEC]));
  return await startServers(dir, count, specs, { args: [dir.path] });
}

export async function load(dir, names) {
  const imports = names.map((name) => `-imp ${name}:hit`);
  await runSilently(dir, `${READ} ${imports.join(" ")}`);
}
