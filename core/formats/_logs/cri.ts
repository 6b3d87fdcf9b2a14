/** The logs of containers, as Kubernetes' runtimes write them. */
import { jsonKeys, keyedField, titleOf } from "../_detect/json_keys.ts";
import { columnNames } from "../_detect/names.ts";
import type { Field } from "../fields.ts";
import { halfFit, type LogFormat } from "./log_format.ts";
import { ISO_TIME } from "./syslog.ts";
import { columnsIn, template } from "./template.ts";

const PREFIX = new RegExp(`^${ISO_TIME} std(?:out|err) [FP](?: |$)`);
const HEAD = "{time:isoTime} {stream:stream} {flag";
const EMPTY_LINE = template(`${HEAD}:word}`);

export const CRI_LOG: LogFormat = {
  names: ["cri"],
  label: "CRI Log",
  recognize: (lines) => halfFit(lines, PREFIX),
  layout({ lines }) {
    const payloads = lines.filter((line) => PREFIX.test(line))
      .map((line) => line.replace(PREFIX, ""));
    const objects = payloads.filter((payload) => /^\{.*\}\s*$/.test(payload));
    const keys = objects.length * 2 >= payloads.length ? jsonKeys([objects.join("\n")]) : [];
    if (keys.length === 0) {
      const templates = [template(`${HEAD}} {message}`), EMPTY_LINE];
      return { grammar: { name: "cri", syntax: "templates", templates }, ...columnsIn(templates) };
    }
    const templates = [template(`${HEAD}} ...`), EMPTY_LINE];
    const own = columnsIn(templates).fields;
    const names = columnNames([...own.map(({ name }) => name!), ...keys.map(titleOf)])
      .slice(own.length);
    const keyed = keys.map((key, index) => keyedField(names[index], key));
    const hasMessage = names.some((name) => name.toLowerCase() === "message");
    const message: Field[] = hasMessage ? [] : [{ name: "message", type: "S" }];
    return {
      grammar: { name: "cri", syntax: "cri json", templates },
      fields: [...own, ...keyed, ...message],
      typed: names.filter((_, index) => !keys[index].isText),
    };
  },
};
