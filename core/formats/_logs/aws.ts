/** The access logs of AWS's load balancers and of S3. AWS adds fields at the end over the years. */
import { halfFit, type LogFormat, type LogLayout } from "./log_format.ts";
import { ISO_TIME } from "./syslog.ts";
import { columnsIn, template } from "./template.ts";

const fieldsOf = (text: string) => text.trim().split(/\s+/);

const ALB = fieldsOf(`
  {type} {time:isoTime} {elb} {client} {target} {request_processing_time:value}
  {target_processing_time:value} {response_processing_time:value} {elb_status_code:status}
  {target_status_code:status} {received_bytes:size} {sent_bytes:size} "{request:escaped}"
  "{user_agent:escaped}" {ssl_cipher} {ssl_protocol} {target_group_arn} "{trace_id}"
  "{domain_name}" "{chosen_cert_arn}" {matched_rule_priority:value} {request_creation_time}
  "{actions_executed}" "{redirect_url}" "{error_reason}" "{target_port_list}"
  "{target_status_code_list}" "{classification}" "{classification_reason}" {conn_trace_id}
  "{transformed_host}" "{transformed_uri}" "{request_transform_status}"`);

const ELB = fieldsOf(`
  {time:isoTime} {elb} {client} {backend} {request_processing_time:value}
  {backend_processing_time:value} {response_processing_time:value} {elb_status_code:status}
  {backend_status_code:status} {received_bytes:size} {sent_bytes:size} "{request:escaped}"
  "{user_agent:escaped}" {ssl_cipher} {ssl_protocol}`);

const S3 = fieldsOf(`
  {bucket_owner} {bucket} [{time:webTime}] {remote_ip:value} {requester} {request_id}
  {operation} {key} "{request_uri}" {http_status:status} {error_code} {bytes_sent:size}
  {object_size:value} {total_time:value} {turn_around_time:value} "{referer}" "{user_agent}"
  {version_id} {host_id} {signature_version} {cipher_suite} {authentication_type} {host_header}
  {tls_version} {access_point_arn} {acl_required} {source_region}`);

/** S3 may leave the quotes off a `-`. */
function withBareDashes(names: readonly string[]): string[] {
  return S3.map((field) =>
    field.replace(/^"\{(\w+)\}"$/, (all, name) => names.includes(name) ? `{${name}:dash}` : all)
  );
}

function fieldCount(line: string): number {
  return line.match(/"(?:[^"\\]|\\.)*"|\[[^\]]*\]|\S+/g)!.length;
}

/** Lines have from `fewest` fields to more than are known. The sample's own number is tried first. */
function layoutOf(
  name: string,
  variants: readonly (readonly string[])[],
  fewest: number,
  lines: readonly string[],
): LogLayout {
  const most = variants[0].length;
  const usual = Math.max(fewest, ...lines.map(fieldCount));
  const all = Array.from({ length: most + 2 - fewest }, (_, index) => most + 1 - index);
  const counts = new Set([Math.min(usual, most + 1), ...all]);
  const templates = [...counts].flatMap((count) =>
    variants.map((fields) => {
      const text = fields.slice(0, count).join(" ");
      return template(count > most ? `${text} ...` : text.replace(/\{(\w+)\}$/, "{$1:word}"));
    })
  );
  const columns = columnsIn([template(variants[0].join(" "))]);
  return { grammar: { name, syntax: "templates", templates }, ...columns };
}

const BALANCED = String.raw`${ISO_TIME} \S+ \S+:\d+ \S+ (?:[-\d.]+ ){7}"`;

export const ALB_LOG: LogFormat = {
  names: ["alb"],
  label: "ALB Log",
  recognize: (lines) => halfFit(lines, new RegExp(`^[a-z\\d]+ ${BALANCED}`)),
  layout: ({ firstLines }) => layoutOf("alb", [ALB], ALB.indexOf('"{trace_id}"'), firstLines),
};

export const ELB_LOG: LogFormat = {
  names: ["elb"],
  label: "ELB Log",
  recognize: (lines) => halfFit(lines, new RegExp(`^${BALANCED}`)),
  layout: ({ firstLines }) =>
    layoutOf("elb", [ELB], ELB.indexOf('"{user_agent:escaped}"'), firstLines),
};

const S3_LINE = /^\S+ \S+ \[\d\d\/\w{3}\/\d{4}:[^\]]+\] \S+ \S+ \S+ [A-Z\d]+\.[\w.]+ \S+ ["-]/;
const BARE_DASHES = [[], ["referer"], ["referer", "user_agent"], [
  "request_uri",
  "referer",
  "user_agent",
]];

export const S3_LOG: LogFormat = {
  names: ["s3"],
  label: "S3 Log",
  recognize: (lines) => halfFit(lines, S3_LINE),
  layout: ({ firstLines }) =>
    layoutOf("s3", BARE_DASHES.map(withBareDashes), S3.indexOf("{host_id}"), firstLines),
};
