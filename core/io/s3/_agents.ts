/** The pools of connections, with the proxy and the CA bundle that the environment names. */
import type { Agent } from "node:http";
import { causeOf, Exit, ToolError, usageError } from "../../messages/mod.ts";

const PROXY_VARIABLES = ["HTTPS_PROXY", "https_proxy", "HTTP_PROXY", "http_proxy"];

const agents = new Map<string, Promise<Agent>>();

/** A proxy with no scheme is an http one, as it is for curl and AWS's own tools. */
function proxyEnvironment(): Record<string, string> {
  const variables = Deno.env.toObject();
  for (const name of PROXY_VARIABLES) {
    const value = variables[name];
    if (value && !value.includes("://")) variables[name] = `http://${value}`;
  }
  return variables;
}

function caBundle(): string | undefined {
  const path = Deno.env.get("AWS_CA_BUNDLE");
  try {
    return path ? Deno.readTextFileSync(path) : undefined;
  } catch (error) {
    throw new ToolError(Exit.initialization, `cannot read AWS_CA_BUNDLE: ${causeOf(error)}`);
  }
}

export function clientFor(protocol: string) {
  return protocol === "https:" ? import("node:https") : import("node:http");
}

async function newAgent(protocol: string): Promise<Agent> {
  const { Agent } = await clientFor(protocol);
  const ca = protocol === "https:" ? caBundle() : undefined;
  try {
    const options = { keepAlive: true, proxyEnv: proxyEnvironment(), ca };
    return new Agent(options);
  } catch {
    // The runtime's message would show the proxy's password.
    throw usageError("HTTPS_PROXY and HTTP_PROXY must be such as http://Host:Port");
  }
}

export function agentFor(protocol: string): Promise<Agent> {
  return agents.getOrInsertComputed(protocol, newAgent);
}
