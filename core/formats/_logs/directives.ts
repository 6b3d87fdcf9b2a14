/** The columns that the directives of Apache and the variables of nginx fill. */
import { usageError } from "../../messages/mod.ts";
import type { Slot, SlotKind } from "./template.ts";

export type Directive = Omit<Slot, "separator">;

/** A table whose entries are written `directive=name:kind`. */
function table(text: string): ReadonlyMap<string, Directive> {
  return new Map(
    text.trim().split(/\s+/).map((entry) => {
      const [key, name, kind = "value"] = entry.split(/[=:]/);
      return [key, { name, kind: kind as SlotKind }];
    }),
  );
}

const APACHE = table(`
  a=ip:client h=ip:client A=local_ip b=bytes:size B=bytes:size O=bytes:size I=bytes_received:size
  S=bytes_transferred:size D=microseconds T=seconds f=filename:escaped H=protocol:escaped
  k=keepalives l=ident:escaped L=log_id:text m=method:escaped p=port P=pid q=query:escaped
  r=request:escaped R=handler:escaped s=status:status u=user:escaped U=path:escaped v=host:escaped
  V=host:escaped X=connection_status:text ^FB=first_byte_microseconds
  {c}a=peer_ip:client {c}h=peer_ip:client {local}p=local_port {remote}p=remote_port
  {tid}P=tid {hextid}P=tid:text`);

const NGINX = table(`
  remote_addr=ip:client remote_user=user:escaped time_local=time:webTime time_iso8601=time:isoTime
  request=request:escaped status=status:status body_bytes_sent=bytes:size bytes_sent=bytes:size
  host=host:text server_name=host:text server_port=port request_method=method:text
  uri=path:escaped document_uri=path:escaped args=query:escaped query_string=query:escaped
  request_uri=request_uri:escaped server_protocol=protocol:text`);

const HEADERS = table(`
  referer=referrer:escaped user_agent=agent:escaped host=host:text x_forwarded_for=forwarded:list`);

const TIME_UNITS: Readonly<Record<string, string>> = {
  s: "seconds",
  ms: "milliseconds",
  us: "microseconds",
};

function headerColumn(header: string, otherName: string): Directive {
  const key = header.toLowerCase().replaceAll("-", "_");
  return HEADERS.get(key) ?? { name: otherName.toLowerCase(), kind: "escaped" };
}

/** A time in a format of strftime's. The spaces in it must not end it, so its width is counted. */
function formattedTime(format: string): Directive {
  const plain = format.replace(/^(begin|end):/, "");
  if (/^[mu]?sec/.test(plain)) {
    return { name: plain, kind: plain.endsWith("frac") ? "text" : "value" };
  }
  if (!plain.includes(" ")) return { name: "time", kind: "text" };
  const widths = { CdegHImMSyUVW: 2, abhj: 3, GY: 4, Rz: 5, DTX: 8, F: 10 };
  const sample = plain.replace(/%(.)/g, (directive, letter) => {
    const [, width] = Object.entries(widths).find(([letters]) => letters.includes(letter)) ?? [];
    if (width !== undefined) return "0".repeat(width);
    throw usageError(`-log_format: ${directive} in a time has no fixed width; write %{text}t`);
  });
  return { name: "time", kind: "text", traits: { width: sample.length } };
}

/** What `%{argument}letter` writes: a field, with any literal text around it. */
export function apacheColumn(letter: string, argument?: string): (string | Directive)[] {
  if (letter === "t") {
    return argument ? [formattedTime(argument)] : ["[", { name: "time", kind: "webTime" }, "]"];
  }
  if (argument !== undefined) {
    if (letter === "i") return [headerColumn(argument, argument)];
    if (letter === "T") return [{ name: TIME_UNITS[argument] ?? argument, kind: "value" }];
    if (/^([Ccenox]|\^t[io])$/.test(letter)) {
      return [{ name: argument.toLowerCase(), kind: "escaped", traits: { isTyped: true } }];
    }
  }
  const known = APACHE.get(`{${argument}}${letter}`) ?? APACHE.get(letter);
  if (known === undefined) throw usageError(`-log_format: Apache has no directive %${letter}`);
  return [known];
}

export function nginxColumn(variable: string): Directive {
  if (variable.startsWith("http_")) return headerColumn(variable.slice("http_".length), variable);
  // These list a value for each server that was tried. Headers are only those of the last.
  const kind = /^upstream_(?!http_|cookie_|trailer_)|forwarded_for$/.test(variable)
    ? "list"
    : "escaped";
  return NGINX.get(variable) ?? { name: variable, kind, traits: { isTyped: true } };
}
