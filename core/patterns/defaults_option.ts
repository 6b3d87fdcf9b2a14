import type { Entry } from "../cli/mod.ts";

export const REGEX_DEFAULTS_OPTION: Entry = {
  syntax: "-rx Attributes",
  help: "Default attributes for the regular expressions of all rules, such as pcre or rx_extended.",
};
