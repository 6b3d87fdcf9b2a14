/**
 * A database in the MaxMind format. mmdb-lib reads its metadata and decodes each record once. The
 * search tree is walked here, because the library takes an address only as text.
 */
import { Reader, type Response } from "mmdb-lib";

/** Texts in UTF-8. */
export interface Location {
  readonly country: Uint8Array;
  /** The country, and after a colon the region, if it is known. */
  readonly code: Uint8Array;
}

/** The layouts of MaxMind and DB-IP, of ip-location-db, and of IPinfo. */
interface GeoRecord {
  readonly country?: string | { readonly iso_code?: string };
  readonly registered_country?: { readonly iso_code?: string };
  readonly country_code?: string;
  readonly subdivisions?: readonly { iso_code?: string; names?: { en?: string } }[];
  readonly state1?: string;
  readonly region?: string;
}

const IPV4_BITS = 32;
const IPV6_BITS = 128;
/** The node after this many bits is remembered, so that a search takes few steps. */
const IPV4_SHORTCUT = 16;
const IPV6_SHORTCUT = 24;
const MOST_SHORTCUTS = 2 ** 16;
/** So many records without a country, and none with one, make it a database of something else. */
const SAMPLED_RECORDS = 100;

const encoder = new TextEncoder();

function locationOf(record: GeoRecord | null): Location | undefined {
  const { country, subdivisions } = record ?? {};
  const iso = record?.country_code ?? (typeof country === "string" ? country : country?.iso_code) ??
    record?.registered_country?.iso_code;
  if (typeof iso !== "string" || !/^[A-Z]{2}$/.test(iso)) return undefined;
  const region = subdivisions?.[0]?.names?.en ?? subdivisions?.[0]?.iso_code ?? record?.state1 ??
    record?.region;
  return { country: encoder.encode(iso), code: encoder.encode(region ? `${iso}:${region}` : iso) };
}

function addressText(address: Uint8Array): string {
  if (address.length * 8 === IPV4_BITS) return address.join(".");
  return address.toHex().match(/..../g)!.join(":");
}

export class GeoTable {
  private readonly reader: Reader<Response>;
  private readonly view: DataView;
  private readonly nodeCount: number;
  private readonly recordSize: number;
  private readonly hasIpv6: boolean;
  private readonly ipv4Root: number;
  /** By the first bits of an address, its node plus 1. */
  private readonly ipv4Shortcuts = new Uint32Array(2 ** IPV4_SHORTCUT);
  private readonly ipv6Shortcuts = new Map<number, number>();
  /** By the leaf of the tree. Many records of a city database share one location. */
  private readonly locations = new Map<number, Location | null>();
  private readonly distinct = new Map<string, Location>();

  constructor(content: Uint8Array, private readonly refuse: (cause: string) => Error) {
    const { buffer, byteOffset, length } = content;
    try {
      this.reader = new Reader(Buffer.from(buffer, byteOffset, length));
    } catch {
      throw refuse("it is not a MaxMind database, or is damaged");
    }
    const { nodeCount, recordSize, ipVersion, searchTreeSize } = this.reader.metadata;
    if (!(searchTreeSize < length)) throw refuse("it is damaged");
    this.view = new DataView(buffer, byteOffset, length);
    this.nodeCount = nodeCount;
    this.recordSize = recordSize;
    this.hasIpv6 = ipVersion === 6;
    const zeros = new Uint8Array(IPV6_BITS / 8);
    this.ipv4Root = this.hasIpv6 ? this.walk(0, zeros, 0, 0, IPV6_BITS - IPV4_BITS) : 0;
    this.checkForCountries();
  }

  findIpv4(bytes: Uint8Array, start: number): Location | undefined {
    const prefix = bytes[start] << 8 | bytes[start + 1];
    const node =
      (this.ipv4Shortcuts[prefix] ||= this.walk(this.ipv4Root, bytes, start, 0, IPV4_SHORTCUT) +
        1) - 1;
    const leaf = this.walk(node, bytes, start, IPV4_SHORTCUT, IPV4_BITS);
    return this.locationAt(leaf, bytes, start, IPV4_BITS);
  }

  findIpv6(bytes: Uint8Array, start: number): Location | undefined {
    if (!this.hasIpv6) return undefined;
    const prefix = bytes[start] << 16 | bytes[start + 1] << 8 | bytes[start + 2];
    let node = this.ipv6Shortcuts.get(prefix);
    if (node === undefined) {
      if (this.ipv6Shortcuts.size === MOST_SHORTCUTS) this.ipv6Shortcuts.clear();
      node = this.walk(0, bytes, start, 0, IPV6_SHORTCUT);
      this.ipv6Shortcuts.set(prefix, node);
    }
    const leaf = this.walk(node, bytes, start, IPV6_SHORTCUT, IPV6_BITS);
    return this.locationAt(leaf, bytes, start, IPV6_BITS);
  }

  /** Follows the bits of an address from `bit` to `limit`, or until it leaves the tree. */
  private walk(node: number, bytes: Uint8Array, start: number, bit: number, limit: number): number {
    for (; bit < limit && node < this.nodeCount; bit++) {
      node = this.child(node, (bytes[start + (bit >> 3)] >> (7 - (bit & 7))) & 1);
    }
    return node;
  }

  /** A node is two records of 24, 28 or 32 bits. Those of 28 have their high bits in a shared byte. */
  private child(node: number, side: number): number {
    const { view, recordSize } = this;
    if (recordSize === 24) return view.getUint32(node * 6 + side * 3) >>> 8;
    if (recordSize === 32) return view.getUint32(node * 8 + side * 4);
    if (side === 1) return view.getUint32(node * 7 + 3) & 0xfffffff;
    const word = view.getUint32(node * 7);
    return word >>> 8 | (word & 0xf0) << 20;
  }

  private locationAt(leaf: number, bytes: Uint8Array, start: number, bits: number) {
    if (leaf <= this.nodeCount) return undefined;
    let location = this.locations.get(leaf);
    if (location === undefined) {
      location = this.decode(bytes.subarray(start, start + bits / 8));
      this.locations.set(leaf, location);
    }
    return location ?? undefined;
  }

  private decode(address: Uint8Array): Location | null {
    let location;
    try {
      location = locationOf(this.reader.get(addressText(address)) as GeoRecord | null);
    } catch {
      throw this.refuse(`its record for ${addressText(address)} is damaged`);
    }
    if (location === undefined) return null;
    const key = location.code.toHex();
    if (!this.distinct.has(key)) this.distinct.set(key, location);
    return this.distinct.get(key)!;
  }

  /** A database of networks' owners, say, would otherwise leave every country empty in silence. */
  private checkForCountries(): void {
    const address = new Uint8Array((this.hasIpv6 ? IPV6_BITS : IPV4_BITS) / 8);
    let records = 0;
    const hasCountry = (node: number, bit: number): boolean => {
      if (node > this.nodeCount) {
        records++;
        return this.decode(address) !== null;
      }
      if (node === this.nodeCount || bit === address.length * 8) return false;
      if (records >= SAMPLED_RECORDS) return false;
      if (hasCountry(this.child(node, 0), bit + 1)) return true;
      address[bit >> 3] ^= 0x80 >> (bit & 7);
      const isFound = hasCountry(this.child(node, 1), bit + 1);
      address[bit >> 3] ^= 0x80 >> (bit & 7);
      return isFound;
    };
    if (!hasCountry(0, 0)) throw this.refuse("its records have no country codes");
  }
}
