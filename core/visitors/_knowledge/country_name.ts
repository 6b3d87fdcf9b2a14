let names: Intl.DisplayNames | undefined;

/** The runtime's English name for two letters of ISO 3166, or nothing. */
export function countryName(code: string): string {
  // ZZ has the name "Unknown Region".
  if (!/^(?!ZZ)[A-Z]{2}$/i.test(code)) return "";
  names ??= new Intl.DisplayNames("en", { type: "region", fallback: "none" });
  return names.of(code.toUpperCase()) ?? "";
}
