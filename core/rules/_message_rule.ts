import { call } from "../expr/mod.ts";
import { decode, encode, OutputBuffer } from "../memory/mod.ts";
import { printToStderr } from "../messages/mod.ts";
import type { Channel, Rule } from "./_rule.ts";

/** No file has this destination, as those of files are absolute paths or numbers. */
const STANDARD_ERROR = "standard error";

/** Messages pass through a channel, as rows do, so that they come in input order from all threads. */
function messageChannel(channels: Channel[]): Channel {
  const known = channels.find(({ destination }) => destination === STANDARD_ERROR);
  if (known !== undefined) return known;
  channels.push({
    destination: STANDARD_ERROR,
    buffer: new OutputBuffer(),
    open: () => Promise.resolve({ write: (chunk) => printToStderr(decode(chunk)), close() {} }),
  });
  return channels.at(-1)!;
}

export const MESSAGE_RULE: Rule = {
  syntax: "-mesg Text",
  help: "Print a line on stderr for each row that reaches this point.",
  bind({ args: [text] }, { channels }) {
    const { buffer } = messageChannel(channels);
    const line = encode(`${text}\n`);
    const print = () => {
      buffer.add(line);
      return true;
    };
    return { action: call("boolean", print) };
  },
};
