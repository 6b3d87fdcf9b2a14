/** The kernel's JSON scanner, set up for one tree of keys. */
import {
  type Arena,
  bytes,
  encode,
  Expected,
  GUESSES_SIZE,
  isDigit,
  kernel,
  NODE,
  OPEN_BRACE,
  OPEN_BRACKET,
  placeBytes,
  placeStructs,
  placeWords,
  type Region,
  release,
  words,
} from "../../memory/mod.ts";
import { CELL_SIZE } from "../../values/mod.ts";
import type { Field } from "../fields.ts";
import type { Layout } from "../_format.ts";
import { DEEPEST, pathsOf } from "../_keyed/key_path.ts";
import { type KeyNode, keyTree } from "../_keyed/key_tree.ts";
import type { Fault } from "./faults.ts";

export class JsonScanner {
  readonly root: KeyNode;
  /** Whether some path can lead into a record that is an object, or an array. */
  readonly takesObjects: boolean;
  readonly takesArrays: boolean;
  private readonly regions: Region[] = [];
  private readonly addresses = new Map<KeyNode | undefined, number>([[undefined, 0]]);
  private readonly nodes = new Map<number, KeyNode>();

  constructor(private readonly layout: Layout) {
    const paths = pathsOf(layout.fields, layout.options);
    const firstSteps = paths.flatMap((steps) => steps === undefined ? [] : typeof steps[0]);
    this.takesObjects = firstSteps.length === 0 || firstSteps.some((kind) => kind !== "number");
    this.takesArrays = firstSteps.some((kind) => kind !== "string");
    this.root = keyTree(layout, paths);
    this.place(this.root);
  }

  /** Keeps a region until the scanner is disposed of, and returns its address. */
  hold(region: Region): number {
    this.regions.push(region);
    return region.start;
  }

  addressOf(node: KeyNode | undefined): number {
    return this.addresses.get(node)!;
  }

  /** The fault of a record that starts at `at`, if it is of a kind that no path leads into. */
  checkKind(at: number): Fault | undefined {
    if (bytes[at] === OPEN_BRACE) {
      return this.takesObjects ? undefined : { at, expected: Expected.Array };
    }
    if (bytes[at] !== OPEN_BRACKET) return { at, expected: Expected.Record };
    return this.takesArrays ? undefined : { at, expected: Expected.Object };
  }

  /**
   * Reads the value at `at`, `depth` levels down, into `row`. Returns the address after it, or its
   * fault. A fault at `end` means that the value is incomplete.
   */
  read(
    node: KeyNode | undefined,
    row: number,
    at: number,
    end: number,
    depth: number,
  ): number | Fault {
    const after = kernel.readJson(this.addressOf(node), row, at, DEEPEST - depth);
    if (after === 0 && kernel.jsonFaultAddress() < end) {
      return { at: kernel.jsonFaultAddress(), expected: kernel.jsonFaultKind() as Expected };
    }
    const isWhole = after > 0 && (after < end || (after === end && !isDigit(bytes[end - 1])));
    return isWhole ? after : { at: end, expected: Expected.More };
  }

  /** The node for the member whose name, with its quotes, has just been read. */
  memberOf(node: KeyNode | undefined, start: number, end: number): KeyNode | undefined {
    return node && this.nodes.get(kernel.findJsonMember(this.addressOf(node), start + 1, end - 1));
  }

  /** Undoes the escapes of the strings that have been read into the cells in a range. */
  unescape(cells: number, cellsEnd: number, arena: Arena): void {
    if (!kernel.takeJsonEscapes()) return;
    for (let word = cells >> 2; word < cellsEnd >> 2; word += 2) {
      const end = words[word];
      const start = words[word + 1];
      if (start >= end) continue;
      words[word] = arena.reserve(end - start);
      words[word + 1] = arena.top = kernel.unescapeJson(start, end, words[word]);
    }
  }

  dispose(): void {
    this.regions.forEach(release);
  }

  /** Puts a list of words on the heap, and returns the two fields for its start and end. */
  private placeList<Name extends string>(name: Name, list: number[]) {
    const start = list.length === 0 ? 0 : this.hold(placeWords(list));
    const fields = { [name]: start, [`${name}End`]: start + list.length * 4 };
    return fields as Record<Name | `${Name}End`, number>;
  }

  /** Whether `true` and `false` are 1 and 0 in a field. They are not where numbers were detected. */
  private countsTruth({ type, isWidened }: Field): boolean {
    const isDetected = this.layout.options.detected !== undefined || isWidened;
    return type !== "S" && type !== "IP" && !isDetected;
  }

  private wholeOpenerOf({ targets, members, elements }: KeyNode): number {
    if (!this.layout.options.refusesExtra || targets.length > 0) return 0;
    if (members.size > 0) return OPEN_BRACE;
    return elements.size > 0 ? OPEN_BRACKET : 0;
  }

  /** Writes the kernel's `Node`, and returns its address. */
  private place(node: KeyNode): number {
    let lengths = 0;
    const members = [...node.members].flatMap(([key, member]) => {
      const name = encode(key);
      lengths |= 1 << name.length;
      return [name.length, this.hold(placeBytes(name)), this.place(member)];
    });
    const cells = node.targets.map(({ column, field }) =>
      column * CELL_SIZE + Number(this.countsTruth(field))
    );
    const elements = [...node.elements].flatMap(([index, element]) => [index, this.place(element)]);
    if (node.others !== undefined) this.place(node.others);
    const address = this.hold(placeStructs(NODE, [{
      ...this.placeList("cells", cells),
      ...this.placeList("members", members),
      ...this.placeList("elements", elements),
      lengths,
      guesses: members.length === 0 ? 0 : this.hold(placeBytes(new Uint8Array(GUESSES_SIZE))),
      wholeOpener: this.wholeOpenerOf(node),
    }]));
    this.addresses.set(node, address);
    this.nodes.set(address, node);
    return address;
  }
}
