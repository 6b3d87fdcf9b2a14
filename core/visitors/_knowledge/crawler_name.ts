/** Finds the name that a bot gives itself. isbot tells only which of its patterns matched. */
import { isbot } from "isbot";

const LONGEST_NAME = 40;
const UNNAMED = "Other bot";

const CONTACT = /\+?(https?:\/\/|www\.|mailto:)[^\s;)]*|[\w.+-]+@[\w.-]+/gi;
/** Words up to a version or a delimiter, such as `Yahoo! Slurp`. */
const PRODUCT = /(?<![\w./-])[a-z][\w.!-]*( (?!v?\d)[a-z][\w.!-]*)*/gi;
const SOUNDS_LIKE_BOT = /bot\b|spider|crawl|slurp/i;
/** What bots copy from the agents of browsers. */
const BORROWED = new RegExp(
  "^(Mozilla|compatible|MSIE|Windows|Win\\d|WOW64|x64|x86|X11|Linux|Ubuntu|Android|Macintosh|" +
    "Intel|iPhone|iPad|CPU|AppleWebKit|KHTML|like |Gecko|Trident|Chrome$|Firefox$|Safari|" +
    "Version$|Mobile|rv$|U$|[a-z]{2}([-_][a-z]{2})?$)",
  "i",
);

export function crawlerName(agent: string): string {
  const products = agent.replace(CONTACT, ";").match(PRODUCT) ?? [];
  const own = products.filter((product) => !BORROWED.test(product));
  const name = own.find((product) => SOUNDS_LIKE_BOT.test(product)) ??
    (agent.startsWith("Mozilla") ? namedAmongBorrowed(agent, own) : own[0]);
  return name?.slice(0, LONGEST_NAME).trim() ?? UNNAMED;
}

/** The agent may also name a device, so the name is the one that is placed or written as a bot's. */
function namedAmongBorrowed(agent: string, products: readonly string[]): string | undefined {
  return products.find((product) => agent.includes(`compatible; ${product}`)) ??
    products.findLast((product) => isbot(`Mozilla/5.0 (X11) ${product}/1.0`)) ?? products.at(-1);
}
