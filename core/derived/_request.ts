/** The parts of a request line such as `GET /a?b=1 HTTP/1.1`, or of its target alone. */
import {
  allocate,
  bytes,
  CLOSE_BRACKET,
  COLON,
  findByte,
  give,
  isLetter,
  MINUS,
  QUESTION_MARK,
  returned,
  SLASH,
  SPACE,
  STAR,
} from "../memory/mod.ts";
import { present } from "./_fields.ts";

const PROTOCOL = Array.from(" HTTP/", (letter) => letter.charCodeAt(0));

let root: number | undefined;

/** The path of a URL that ends with its host. */
function rootPath(): number {
  root ??= allocate(1).start;
  bytes[root] = SLASH;
  return give(root, root + 1);
}

/** The end of the method, or `start` if there is none. */
function methodEnd(start: number, end: number): number {
  if (start === end || !isLetter(bytes[start])) return start;
  let at = start;
  while (at < end && (isLetter(bytes[at]) || bytes[at] === MINUS)) at++;
  return at < end && bytes[at] === SPACE ? at : start;
}

function withoutProtocol(start: number, end: number): number {
  // A version is `1.1` or `2`.
  for (let at = end - PROTOCOL.length - 3; at <= end - PROTOCOL.length - 1; at++) {
    let length = 0;
    while (length < PROTOCOL.length && bytes[at + length] === PROTOCOL[length]) length++;
    if (at >= start && length === PROTOCOL.length) return at;
  }
  return end;
}

function target(start: number, end: number): number {
  const gap = methodEnd(start, end);
  return gap === start ? give(start, end) : give(gap + 1, withoutProtocol(gap + 1, end));
}

/** Where the host begins in an absolute URL, or `start` in any other target. */
function hostStart(start: number, end: number): number {
  let at = start;
  while (at < end && isLetter(bytes[at])) at++;
  const hasScheme = at > start && at + 3 <= end && bytes[at] === COLON &&
    bytes[at + 1] === SLASH && bytes[at + 2] === SLASH;
  return hasScheme ? at + 3 : start;
}

export function method(start: number, end: number): number {
  return give(start, methodEnd(start, end));
}

/** What is no request, such as `-` or the bytes of a TLS handshake, has no path. */
export function path(start: number, end: number): number {
  const first = target(start, end);
  const last = findByte(QUESTION_MARK, first, returned.end);
  const authority = hostStart(first, last);
  if (authority === first) {
    return give(first, bytes[first] === SLASH || bytes[first] === STAR ? last : first);
  }
  const slash = findByte(SLASH, authority, last);
  return slash < last ? give(slash, last) : rootPath();
}

export function query(start: number, end: number): number {
  const first = target(start, end);
  const last = returned.end;
  return give(Math.min(findByte(QUESTION_MARK, first, last) + 1, last), last);
}

/** The host of an absolute URL, without its port. */
export function host(start: number, end: number): number {
  const first = target(start, end);
  const last = findByte(QUESTION_MARK, first, returned.end);
  const authority = hostStart(first, last);
  if (authority === first) return give(first, first);
  const slash = findByte(SLASH, authority, last);
  const bracket = findByte(CLOSE_BRACKET, authority, slash);
  return give(authority, findByte(COLON, bracket < slash ? bracket : authority, slash));
}

/** A load balancer logs a domain only for requests over TLS. */
export function domainOrHost(domain: number, domainEnd: number, line: number, end: number): number {
  return present(domain, domainEnd) < returned.end ? domain : host(line, end);
}
