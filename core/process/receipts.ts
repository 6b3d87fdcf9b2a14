/**
 * Lets a command ask the process that feeds it whether its input was cut short, which a pipe cannot
 * tell. The feeder answers on a Unix socket. An answer that comes after the end of the input proves
 * that the feeder's death was not the cause, whereas a lock may outlive its owner's pipe for a moment.
 */

const VARIABLE = "ESS_RECEIPT";
const ID_LENGTH = 36;
const WHOLE = 1;
const CUT = 0;

/** A name of Linux's abstract kind has no file, and so goes however its process ends. */
function socketPath(name: string): string {
  return name.startsWith("@") ? `\0${name.slice(1)}` : name;
}

/** Whether each command's input is sound so far, by its receipt's id. */
const inquiries = new Map<string, () => boolean>();
let socketName: string | undefined;

async function answer(connection: Deno.Conn): Promise<void> {
  using _ = connection;
  connection.unref();
  const id = new Uint8Array(ID_LENGTH);
  await connection.read(id);
  const isSound = inquiries.get(new TextDecoder().decode(id));
  await connection.write(Uint8Array.of(isSound?.() ? WHOLE : CUT));
}

async function serve(name: string): Promise<void> {
  const listener = Deno.listen({ transport: "unix", path: socketPath(name) });
  listener.unref();
  if (!name.startsWith("@")) addEventListener("unload", () => Deno.removeSync(name));
  for await (const connection of listener) answer(connection).catch(() => {});
}

export interface Receipt extends Disposable {
  /** For the command's environment. */
  readonly env: Record<string, string>;
}

/** `isSound` must turn false before the command's input is closed on a failure. */
export function issueReceipt(isSound: () => boolean): Receipt {
  const id = crypto.randomUUID();
  if (socketName === undefined) {
    socketName = `${Deno.build.os === "linux" ? "@" : "/tmp/"}aq-receipts-${crypto.randomUUID()}`;
    // Where there can be no socket, only the commands that ask are the worse for it.
    serve(socketName).catch(() => {});
  }
  inquiries.set(id, isSound);
  return { env: { [VARIABLE]: id + socketName }, [Symbol.dispose]: () => inquiries.delete(id) };
}

/** Why the input that this process has read may be incomplete, if it has a feeder and it may. */
export async function doubtOfInput(): Promise<string | undefined> {
  const receipt = Deno.env.get(VARIABLE);
  if (!receipt) return undefined;
  const reply = new Uint8Array(1);
  try {
    const path = socketPath(receipt.slice(ID_LENGTH));
    using connection = await Deno.connect({ transport: "unix", path });
    await connection.write(new TextEncoder().encode(receipt.slice(0, ID_LENGTH)));
    if (await connection.read(reply) !== null) {
      return reply[0] === WHOLE ? undefined : "ess did not pass on all of the input";
    }
  } catch {
    // That tells as much as a hang-up does.
  }
  return "the ess that fed this command has ended or cannot be reached, so the input may be cut short";
}
