/** The rules of aq_pp that need no other folder's engine. */
export * from "./_basic_rules.ts";
export * from "./_key_rules.ts";
export * from "./_limit_rules.ts";
export * from "./_map_rules.ts";
export * from "./_message_rule.ts";
export * from "./_output_rules.ts";
