/** The secret that a user's clients and servers share. */
import { causeOf, Exit, ToolError } from "../messages/mod.ts";

/** Where the user's servers keep their token, logs and snapshots. */
export function stateFolder(): string {
  const given = Deno.env.get("XDG_STATE_HOME");
  const home = Deno.env.get("HOME");
  if (given?.startsWith("/")) return `${given}/aq`;
  if (home) return `${home}/.local/state/aq`;
  throw new ToolError(
    Exit.initialization,
    "Udb needs a folder for its state; set HOME or XDG_STATE_HOME",
  );
}

export function tokenPath(): string {
  return Deno.env.get("AQ_UDB_TOKEN_FILE") || `${stateFolder()}/token`;
}

export function randomHex(): string {
  return crypto.getRandomValues(new Uint8Array(32)).toHex();
}

export function readToken(path = tokenPath()): string {
  try {
    const token = Deno.readTextFileSync(path).trim();
    if (token === "") throw new Error("it is empty");
    return token;
  } catch (error) {
    const remedy = "copy the server's token there, or set AQ_UDB_TOKEN_FILE";
    throw new ToolError(
      Exit.udbAuthentication,
      `cannot read the token ${path}: ${causeOf(error)}; ${remedy}`,
    );
  }
}

/** Reads the token for a server, making it first if there is none. */
export function ensureToken(): string {
  const path = tokenPath();
  try {
    if (path.includes("/")) {
      Deno.mkdirSync(path.replace(/[^/]*$/, ""), { recursive: true, mode: 0o700 });
    }
    Deno.statSync(path);
  } catch {
    makeToken(path);
  }
  if ((Deno.statSync(path).mode ?? 0) & 0o077) {
    throw new ToolError(
      Exit.initialization,
      `others may read the token ${path}; run chmod 600 on it`,
    );
  }
  return readToken();
}

/** A link appears whole or not at all, so two first starts agree on one token. */
function makeToken(path: string): void {
  const draft = `${path}.${Deno.pid}`;
  try {
    Deno.writeTextFileSync(draft, `${randomHex()}\n`, { mode: 0o600 });
    try {
      Deno.linkSync(draft, path);
    } finally {
      Deno.removeSync(draft);
    }
  } catch (error) {
    if (error instanceof Deno.errors.AlreadyExists) return;
    const remedy = "set XDG_STATE_HOME to a folder you can write";
    throw new ToolError(
      Exit.initialization,
      `cannot create the token ${path}: ${causeOf(error)}; ${remedy}`,
    );
  }
}
