/** One file of the bundler's output, taken apart for the linker. */
import {
  type Identifier,
  type ImportDeclaration,
  type Literal,
  type Node,
  parse,
  type Program,
} from "acorn";
import { full } from "acorn-walk";

export interface Import {
  /** A file of the bundle without its `./`, or a module of the runtime. */
  readonly source: string;
  /** Each local name, and the export that it stands for; `*` is the whole module. */
  readonly names: readonly (readonly [local: string, imported: string])[];
}

export interface Chunk {
  readonly imports: readonly Import[];
  /** The files that it may `import()`. */
  readonly loads: readonly string[];
  /** Its text without its imports and its list of exports. */
  readonly body: string;
  readonly exports: readonly (readonly [local: string, exported: string])[];
  /** The exports whose value changes after the module has run. */
  readonly changing: readonly string[];
}

const LOAD = /\bimport\("\.\/([\w.-]+\.js)"\)/g;

function nameOf(node: Identifier | Literal): string {
  return node.type === "Identifier" ? node.name : String(node.value);
}

/** Every name that is assigned to. The bundler keeps inner names apart from a module's own. */
function changeableNames(program: Program): Set<string> {
  const names = new Set<string>();
  const addTargets = (target: Node) => {
    if (target.type === "MemberExpression") return;
    full(target, (node) => node.type === "Identifier" && names.add(node.name));
  };
  full(program, (node) => {
    if (node.type === "AssignmentExpression") addTargets(node.left);
    if (node.type === "ForInStatement" || node.type === "ForOfStatement") addTargets(node.left);
    if (node.type === "UpdateExpression") addTargets(node.argument);
  });
  return names;
}

function importOf({ source, specifiers }: ImportDeclaration): Import {
  return {
    source: String(source.value).replace(/^\.\//, ""),
    names: specifiers.map((specifier) => {
      const whole = specifier.type === "ImportDefaultSpecifier" ? "default" : "*";
      return [
        specifier.local.name,
        specifier.type === "ImportSpecifier" ? nameOf(specifier.imported) : whole,
      ];
    }),
  };
}

export function readChunk(text: string): Chunk {
  const program = parse(text, { ecmaVersion: "latest", sourceType: "module" });
  const imports = program.body.filter((node) => node.type === "ImportDeclaration");
  const lists = program.body.filter((node) => node.type === "ExportNamedDeclaration").filter((
    node,
  ) => !node.declaration);
  const exports = lists.flatMap(({ specifiers }) => specifiers).map(({ local, exported }) =>
    [nameOf(local), nameOf(exported)] as const
  );
  const body = [...imports, ...lists].sort((first, second) => second.start - first.start)
    .reduce((rest, { start, end }) => rest.slice(0, start) + rest.slice(end), text);
  const changeable = changeableNames(program);
  return {
    imports: imports.map(importOf),
    loads: [...text.matchAll(LOAD)].map(([, name]) => name),
    // Before it runs a module, Deno reads every other that it can see an `import()` of.
    body: body.replace(LOAD, 'import(String("./$1"))'),
    exports,
    changing: exports.map(([local]) => local).filter((local) => changeable.has(local)),
  };
}
