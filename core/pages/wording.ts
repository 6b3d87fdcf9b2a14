/** Counts, shares and sizes, for a person to read. */
import { withPrefix } from "../messages/mod.ts";

export function countText(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function counted(count: number, noun: string): string {
  return `${countText(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** A share from 0 to 1. Only none is 0%, and only all is 100%. */
export function percentText(share: number): string {
  if (share > 0 && share < 0.001) return "<0.1%";
  if (share < 1 && share > 0.999) return ">99.9%";
  return `${Number((share * 100).toFixed(1))}%`;
}

export function sizeText(bytes: number): string {
  const { value, prefix } = withPrefix(bytes);
  return prefix === "" ? counted(bytes, "byte") : `${Number(value.toPrecision(3))} ${prefix}B`;
}
