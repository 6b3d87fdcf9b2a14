/** One TCP connection as an input or an output. */
import { usageError } from "../messages/mod.ts";

export interface Address {
  readonly hostname: string;
  readonly port: number;
}

const LOOPBACK = "127.0.0.1";
const HIGHEST_PORT = 65535;
/** Scripts start a listener in the background and connect at once, so a refusal is tried again. */
const TIMEOUT_MS = 2000;
const RETRY_MILLISECONDS = 20;

/** Reads `[Host:]Port`. An IPv6 address is in brackets, and the default is loopback. */
export function parseAddress(text: string): Address {
  const [, bracketed, name, port] = text.match(/^(?:(?:\[([^\]]+)\]|([^:[\]]+)):)?(\d+)$/) ?? [];
  if (!(Number(port) >= 1 && Number(port) <= HIGHEST_PORT)) {
    throw usageError(`write Port, Host:Port or [IPv6]:Port, with a port of 1 to ${HIGHEST_PORT}`);
  }
  return { hostname: bracketed ?? name ?? LOOPBACK, port: Number(port) };
}

export async function connect(address: Address): Promise<Deno.Conn> {
  const deadline = performance.now() + TIMEOUT_MS;
  for (;;) {
    try {
      return await Deno.connect(address);
    } catch (error) {
      if (!(error instanceof Deno.errors.ConnectionRefused)) throw error;
      if (performance.now() > deadline) throw new Error("nothing listens there; start that first");
      await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
    }
  }
}

/** Throws at once if the port cannot be had. The promise is of the one connection that it takes. */
export function accept(address: Address): Promise<Deno.Conn> {
  const listener = Deno.listen(address);
  return listener.accept().finally(() => listener.close());
}
