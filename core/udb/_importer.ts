/** The main thread's side of one import: a stream of row frames to each server. */
import type { Sink } from "../io/mod.ts";
import { Exit, ToolError } from "../messages/mod.ts";
import type { Delivery } from "../rules/mod.ts";
import { messageFrame } from "./_frames.ts";
import { type ChosenModule, loadModule } from "./_module_request.ts";
import type { NewSpec } from "./_new_spec.ts";
import { type Member, Pool } from "./_pool.ts";
import type { ImportPlan, Request, Results } from "./_protocol.ts";
import type { Target } from "./_target.ts";

/** How long an import that a signal ends waits for its servers' counts. */
const LAST_ANSWER_MILLISECONDS = 1500;

/** A tag must not be spent on a part of a file, whose end looks like any other in a pipe. */
async function requireWholeInput(): Promise<void> {
  const { doubtOfInput } = await import("../process/receipts.ts");
  const doubt = await doubtOfInput();
  if (doubt !== undefined) throw new ToolError(Exit.inputRead, doubt);
}

class ServerSink implements Sink {
  /** The server's answer. It comes early if the import fails there. */
  private readonly answer: Promise<Results["import"]>;
  private readonly started: Promise<void>;
  private failure?: unknown;
  private closing?: Promise<void>;
  private sending?: Promise<void>;
  private isInterrupted = false;
  private isAbandoned = false;

  constructor(
    readonly member: Member,
    private readonly plan: ImportPlan,
    private readonly checkInput: () => Promise<void>,
  ) {
    const { connection, subject } = member;
    this.started = connection.send(
      messageFrame({ type: "import", subject, plan } satisfies Request),
    );
    this.answer = this.started.then(() => connection.result<"import">());
    this.answer.catch((error) => this.failure = error);
  }

  write(frames: Uint8Array): Promise<void> {
    return this.isInterrupted ? new Promise(() => {}) : this.sending = this.send(frames);
  }

  /** Ends the import after the frames that are on their way. Later ones wait for the process to die. */
  async interrupt(): Promise<void> {
    this.isInterrupted = true;
    this.abandon();
    await this.sending;
    await this.close();
  }

  /** An import with a tag then ends without counting, unless it has been ended already. */
  abandon(): void {
    this.isAbandoned = this.plan.tag !== undefined;
  }

  private async send(frames: Uint8Array): Promise<void> {
    await this.started;
    if (this.failure !== undefined) throw this.failure;
    // What the server said before it hung up tells more than the failed write does.
    await this.member.connection.send(frames).catch((error) =>
      this.answer.then(() => Promise.reject(error))
    );
  }

  close(): Promise<void> {
    return this.closing ??= this.finish();
  }

  private async finish(): Promise<void> {
    const { connection } = this.member;
    try {
      if (this.plan.tag !== undefined && !this.isAbandoned) await this.checkInput();
      if (this.isAbandoned) return;
      await this.send(messageFrame({ type: "end" } satisfies Request));
      connection.applied = (await this.answer).applied;
    } finally {
      connection.close();
    }
  }
}

export class Importer implements Delivery {
  private sinks: ServerSink[] = [];
  private opening?: Promise<void>;

  constructor(
    private readonly target: Target,
    private readonly plan: ImportPlan,
    private readonly module?: ChosenModule,
    /** The target's spec file, if that has yet to be written. */
    readonly newSpec?: NewSpec,
  ) {}

  /** The sink for one of the chosen servers. The first call connects to them all. */
  async open(index: number): Promise<Sink> {
    await (this.opening ??= this.start());
    return this.sinks[index];
  }

  async test(): Promise<void> {
    const pool = await Pool.connect(this.target, { mayStart: false });
    await pool.check();
    await this.loadModule(pool);
    pool.close();
  }

  async interrupt(): Promise<void> {
    await Promise.all(this.sinks.map(async (sink) => {
      const isConfirmed = sink.interrupt().then(() => true, () => true);
      const late = new Promise((resolve) => setTimeout(resolve, LAST_ANSWER_MILLISECONDS));
      if (!await Promise.race([isConfirmed, late])) sink.member.connection.isLost = true;
    }));
  }

  abandon(): void {
    for (const sink of this.sinks) sink.abandon();
  }

  repeatsTagOf(other: Delivery): boolean {
    const { plan: { tag, table }, target: { database } } = this;
    return tag !== undefined && other instanceof Importer && other.plan.tag === tag &&
      other.plan.table === table && other.target.database === database;
  }

  outcome(): string | undefined {
    if (this.sinks.length === 0) return undefined;
    const counts = this.sinks.map(({ member }) => member.connection.applied);
    // Every server receives every row of Var.
    const applied = this.plan.table === "var"
      ? Math.min(...counts)
      : counts.reduce((sum, count) => sum + count);
    const isExact = this.sinks.every(({ member }) => !member.connection.isLost);
    const count = isExact ? applied : `at least ${applied}`;
    const rows = applied === 1 ? "row was" : "rows were";
    const remedy = this.plan.tag === undefined ? "" : " (the same command can be run again)";
    return `${count} ${rows} applied to ${this.target.database}:${this.plan.table}${remedy}`;
  }

  private async loadModule(pool: Pool): Promise<void> {
    if (this.module === undefined) return;
    await loadModule(pool, { ...this.module, table: this.plan.table, operation: "-imp" });
  }

  private async start(): Promise<void> {
    const pool = await Pool.connect(this.target);
    const old = pool.members.find(({ connection }) => !connection.answers)?.connection;
    if (old !== undefined && this.plan.tag !== undefined) {
      throw new ToolError(
        Exit.udbRequest,
        `${old.name} is of an earlier aq, which has no once=; restart it with this one`,
      );
    }
    await this.loadModule(pool);
    await pool.createIfNew();
    let checking: Promise<void> | undefined;
    const checkInput = () => checking ??= requireWholeInput();
    this.sinks = pool.members.map((member) => new ServerSink(member, this.plan, checkInput));
  }
}
