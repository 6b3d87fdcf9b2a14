/**
 * What Udb's clients and servers share: spec files, the wire protocol, pools of connections, and
 * the user's local servers. `import_rule.ts` is `-imp`, and `merger.ts` applies merge attributes.
 */
export * from "./_connection.ts";
export * from "./_frames.ts";
export * from "./_key_hash.ts";
export * from "./_launch.ts";
export * from "./_module_request.ts";
export * from "./_older.ts";
export * from "./_pool.ts";
export * from "./_proof.ts";
export * from "./_protocol.ts";
export * from "./_questions.ts";
export * from "./_registry.ts";
export * from "./_schema.ts";
export * from "./_server_address.ts";
export * from "./_snapshot_steps.ts";
export * from "./_spec_file.ts";
export * from "./_target.ts";
export * from "./_token.ts";
