import { allocate, bytes } from "../../../core/memory/_heap.ts";
import {
  compareAddresses,
  isZeroAddress,
  parseAddress,
  printAddress,
} from "../../../core/values/_address.ts";
import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import { amid, printed } from "./support.ts";

function parsed(text, neighbour) {
  const out = allocate(16).start;
  return [out, parseAddress(...amid(text, neighbour), out)];
}

function reprinted(text, neighbour) {
  const [start, end] = parsed(text, neighbour);
  return end < 0 ? undefined : printed((out) => printAddress(start, end, out), 45);
}

Deno.test("addresses print as inet_ntop does", () => {
  const cases = [
    ["", "0.0.0.0"],
    ["192.168.001.010", "192.168.1.10"],
    ["::", "::"],
    ["0:0:0:0:0:0:0:1", "::1"],
    ["2001:0DB8::", "2001:db8::"],
    ["1:2:3:4:5:6:7::", "1:2:3:4:5:6:7:0"],
    ["1:0:0:2:0:0:0:3", "1:0:0:2::3"],
    ["1:0:0:2:3:0:0:4", "1::2:3:0:0:4"],
    ["::ffff:102:304", "::ffff:1.2.3.4"],
    ["::ffff:0.0.0.0", "::ffff:0.0.0.0"],
    ["::1.2.3.4", "::1.2.3.4"],
    ["64:ff9b::1.2.3.4", "64:ff9b::102:304"],
    ["1:2:3:4:5:6:1.2.3.4", "1:2:3:4:5:6:102:304"],
  ];
  for (const [text, expected] of cases) {
    for (const neighbour of "7.:") assert.equal(reprinted(text, neighbour), expected);
  }
});

Deno.test("malformed addresses are refused", () => {
  const texts = `1 1.2.3 1.2.3. .1.2.3 1..2.3 1.2.3.4.5 1.2.3.256 1.2.3.0004 1.2.3.4:80 a.b.c.d
    : ::: :1 1: 1::2: 1::2::3 12345:: g:: 1:2:3:4:5:6:7 1:2:3:4:5:6:7:8:9 1:2:3:4::5:6:7:8
    ::1.2.3 ::1.2.3.4:5 1:2:3:4:5:6:7:1.2.3.4 [::1] fe80::1%eth0`;
  for (const text of texts.split(/\s+/)) {
    for (const neighbour of "7.:") assert.equal(reprinted(text, neighbour), undefined, text);
  }
});

Deno.test("every octet survives the round trip in every place", () => {
  for (let octet = 0; octet < 256; octet++) {
    const parts = [octet, 255 - octet, (octet + 100) % 256, (octet * 7) % 256];
    assert.deepEqual([...bytes.subarray(...parsed(parts.join(".")))], parts);
    assert.equal(reprinted(parts.join(".")), parts.join("."));
  }
});

Deno.test("IPv6 addresses survive the round trip, shortened as in a URL", () => {
  const group = fc.oneof(fc.constant(0), fc.nat(0xffff));
  check(
    fc.property(fc.array(group, { minLength: 8, maxLength: 8 }), (groups) => {
      const full = groups.map((value) => value.toString(16)).join(":");
      const text = reprinted(full);
      const expected = groups.flatMap((value) => [value >> 8, value & 255]);
      assert.deepEqual([...bytes.subarray(...parsed(text))], expected);
      if (!text.includes(".")) assert.equal(`[${text}]`, new URL(`http://[${full}]`).host);
    }),
    1000,
  );
});

Deno.test("addresses order by value, IPv4 first", () => {
  const ordered = ["0.0.0.0", "9.0.0.1", "10.0.0.0", "255.0.0.0", "::", "::1", "1::"];
  for (const [index, text] of ordered.entries()) {
    assert.equal(isZeroAddress(...parsed(text)), text === "0.0.0.0" || text === "::");
    for (const [otherIndex, other] of ordered.entries()) {
      const order = compareAddresses(...parsed(text), ...parsed(other));
      assert.equal(Math.sign(order), Math.sign(index - otherIndex));
    }
  }
});

Deno.test("0.0.0.0 is held as no bytes", () => {
  const [start, end] = parsed("0.0.0.0");
  assert.equal(end, start);
});
