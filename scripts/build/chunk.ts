/** One file of the bundler's output, taken apart for the linker. */
import {
  type Identifier,
  type ImportDeclaration,
  type Literal,
  type Node,
  type ObjectExpression,
  parse,
  type Program,
  type Property,
} from "acorn";
import { full, fullAncestor } from "acorn-walk";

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

export const LOAD = /\bimport\("\.\/([\w.-]+\.js)"\)/g;

function nameOf(node: Identifier | Literal): string {
  return node.type === "Identifier" ? node.name : String(node.value);
}

/**
 * The modules that CommonJS code requires. The bundler wraps each in a function, which sets the
 * module's names at its first call. The linker makes that call at once, so the names are constant.
 */
function deferredModules(program: Program): { starter: string; wrapper: Node }[] {
  const variables = program.body.filter((node) => node.type === "VariableDeclaration");
  return variables.flatMap(({ declarations }) => declarations).flatMap(({ id, init }) => {
    if (id.type !== "Identifier" || init?.type !== "CallExpression") return [];
    if (init.callee.type !== "Identifier" || init.callee.name !== "__esm") return [];
    const [method] = (init.arguments[0] as ObjectExpression).properties as Property[];
    return [{ starter: id.name, wrapper: method.value }];
  });
}

/**
 * Every name that may be assigned to once the module has run. The bundler keeps inner names apart
 * from a module's own.
 */
function changeableNames(program: Program, wrappers: readonly Node[]): Set<string> {
  const names = new Set<string>();
  const runsLater = (node: Node) =>
    /Function|PropertyDefinition/.test(node.type) && !wrappers.includes(node);
  fullAncestor(program, (node, _, ancestors) => {
    const addTargets = (target: Node) => {
      if (target.type === "MemberExpression" || !ancestors.some(runsLater)) return;
      full(target, (node) => node.type === "Identifier" && names.add(node.name));
    };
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
  const deferred = deferredModules(program);
  const changeable = changeableNames(program, deferred.map(({ wrapper }) => wrapper));
  const starts = deferred.map(({ starter }) => `${starter}();\n`).join("");
  return {
    imports: imports.map(importOf),
    loads: [...text.matchAll(LOAD)].map(([, name]) => name),
    // Before it runs a module, Deno reads every other that it can see an `import()` of.
    body: body.replace(LOAD, 'import(String("./$1"))') + starts,
    exports,
    changing: exports.map(([local]) => local).filter((local) => changeable.has(local)),
  };
}
