/** Functions that encode and decode text. */
import { compileConversion } from "../_charsets/conversion.ts";
import { decodeBase64, decodeUrl, encodeBase64, encodeUrl } from "../_encodings.ts";
import { call } from "../_tree.ts";
import type { ExpressionFunction } from "./call.ts";

export const ENCODING_FUNCTIONS: readonly ExpressionFunction[] = [
  {
    syntax: "UrlEnc(Text)",
    help: "Text with every byte as %HH, but for letters, digits and -._~",
    bind: (args) => call("string", encodeUrl, args.string(0)),
  },
  {
    syntax: "UrlDec(Text)",
    help: "Text with each %HH as its byte, and each + as a space.",
    bind: (args) => call("string", decodeUrl, args.string(0)),
  },
  {
    syntax: "Base64Enc(Text)",
    help: "Text in Base64, padded, on one line.",
    bind: (args) => call("string", encodeBase64, args.string(0)),
  },
  {
    syntax: "Base64Dec(Text)",
    help: "The bytes of Base64 text, plain or URL-safe. Other characters are skipped.",
    bind: (args) => call("string", decodeBase64, args.string(0)),
  },
  {
    syntax: "IConv(Text, From, To)",
    help: "Text in the character set To. From lists the sets that it may be in, with ; between.",
    bind(args) {
      const [text, from, to] = [args.string(0), args.text(1), args.text(2)];
      return call("string", args.within(() => compileConversion(from, to)), text);
    },
  },
];
