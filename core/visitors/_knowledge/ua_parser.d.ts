/** What aq uses of ua-parser-js 1, which comes without types. */
export default class UAParser {
  constructor(agent: string);
  getBrowser(): { name?: string };
  getOS(): { name?: string };
  getDevice(): { type?: string; vendor?: string; model?: string };
}
