/** The attributes that choose a regular expression's syntax and change how it matches. */
import { suggestion, usageError } from "../messages/mod.ts";

const POSIX_ATTRIBUTES = {
  rx: "POSIX basic syntax with the GNU extensions",
  rx_extended: "POSIX extended syntax",
  rx_icase: "POSIX syntax, ignoring the case of ASCII letters",
  rx_newline: "POSIX syntax, where ^ and $ match on every line, and . and [^...] stay on one",
};

const PERL_ATTRIBUTES = {
  pcre: "Perl-style syntax",
  allow_empty_class: "[] matches nothing and [^] any character",
  alt_bsux: "\\uHHHH is a character; \\U and an incomplete \\u or \\x are letters",
  alt_circumflex: "with multiline, ^ also matches after a newline that ends the value",
  alt_verbnames: "changes nothing, since verbs such as (*MARK:name) are refused",
  anchored: "the match must begin where the search does",
  caseless: "ignore the case of ASCII letters",
  dollar_endonly: "$ does not match before a newline that ends the value",
  dotall: ". matches a newline too",
  dupnames: "groups may share a name, which gives the first of them that matched",
  extended: "white space and # comments in the pattern are left out",
  firstline: "the match must begin on the first line",
  match_unset_backref: "a back-reference to a group that has not matched is empty",
  multiline: "^ and $ match on every line",
  never_backslash_c: "refuse \\C in the pattern",
  never_ucp: "refuse ucp and (*UCP)",
  never_utf: "refuse utf and (*UTF)",
  no_dotstar_anchor: "changes nothing, since a leading .* is never taken as an anchor",
  no_start_optimize: "changes nothing, since no shortcut alters a result",
  no_utf_check: "changes nothing, since invalid UTF-8 in a value is never an error",
  notbol: "^ does not match at the start of the value",
  noteol: "$ does not match at the end of the value",
  notempty: "an empty match does not count",
  notempty_atstart: "an empty match does not count where the search begins",
  ucp: "\\d, \\s, \\w, \\b and [:name:] follow Unicode",
  ungreedy: "quantifiers take as little as they can, and with ? as much",
  utf: "the pattern and the value are UTF-8 characters instead of bytes",
};

/** Every attribute, with a line of help. */
export const REGEX_ATTRIBUTES: Readonly<Record<string, string>> = {
  ncas: "ignore the case of ASCII letters",
  ...POSIX_ATTRIBUTES,
  ...PERL_ATTRIBUTES,
};

type Attribute = "ncas" | keyof typeof POSIX_ATTRIBUTES | keyof typeof PERL_ATTRIBUTES;

/** Checked attributes. `pcre` and `ncas` are present whenever another attribute implies them. */
export type Attributes = ReadonlySet<Attribute>;

export function checkAttributes(names: readonly string[]): Attributes {
  for (const name of names) {
    if (Object.hasOwn(REGEX_ATTRIBUTES, name)) continue;
    const hint = suggestion(name, Object.keys(REGEX_ATTRIBUTES)) ||
      "; the usual ones are ncas, rx, rx_extended and pcre";
    throw usageError(`no regular expression attribute "${name}"${hint}`);
  }
  const posix = names.find((name) => name in POSIX_ATTRIBUTES);
  const perl = names.find((name) => name in PERL_ATTRIBUTES);
  if (posix !== undefined && perl !== undefined) {
    throw usageError(`"${posix}" asks for POSIX syntax and "${perl}" for Perl style; drop one`);
  }
  const attributes = new Set(names as Attribute[]);
  if (perl !== undefined) attributes.add("pcre");
  if (attributes.has("rx_icase") || attributes.has("caseless")) attributes.add("ncas");
  return attributes;
}
