/**
 * A progress bar on the terminal, for work that lasts over a second. It listens for no signal: a
 * listener runs only when the thread gives way, so Ctrl-C would not end a blocked read or write.
 */
import { withPrefix } from "./_magnitude.ts";
import { eraseStatus, mayShowStatus, showStatus } from "./_messages.ts";

const DELAY_MILLISECONDS = 1000;
const REDRAW_MILLISECONDS = 100;
const WIDEST_BAR = 30;
const NARROWEST_BAR = 5;
const USUAL_COLUMNS = 80;

export interface Figures {
  readonly done: number;
  /** Absent where it is not known, as for a pipe. */
  readonly total?: number;
  readonly unit: "B" | "rows";
  readonly seconds: number;
}

function amount(quantity: number, unit: Figures["unit"]): string {
  const { value, prefix } = withPrefix(quantity);
  const digits = value.toFixed(prefix !== "" && value < 9.95 ? 1 : 0);
  return unit === "B" ? `${digits} ${prefix}B` : `${digits}${prefix} ${unit}`;
}

function clock(seconds: number): string {
  const pad = (value: number) => String(Math.floor(value) % 60).padStart(2, "0");
  const hours = Math.floor(seconds / 3600);
  const minutes = hours > 0 ? `${hours}:${pad(seconds / 60)}` : Math.floor(seconds / 60);
  return `${minutes}:${pad(seconds)}`;
}

/** The line for these figures, in at most `width` columns. */
export function progressLine(
  { done, total, unit, seconds }: Figures,
  width: number,
  hasColor: boolean,
): string {
  const rate = `${amount(done / seconds, unit)}/s`;
  if (total === undefined || done === 0 || done > total) {
    return `${amount(done, unit)}  ${rate}  ${clock(seconds)} so far`.slice(0, width);
  }
  const text = [
    `${Math.floor(done / total * 100)}%`.padStart(4),
    `${amount(done, unit)} of ${amount(total, unit)}`,
    rate,
    `${clock(Math.ceil((total - done) / done * seconds))} left`,
  ].join("  ");
  const length = Math.min(WIDEST_BAR, width - text.length - 1);
  if (length < NARROWEST_BAR) return text.trimStart().slice(0, width);
  const filled = "█".repeat(Math.floor(done / total * length));
  const rest = "░".repeat(length - filled.length);
  return hasColor ? `\x1b[36m${filled}\x1b[0;2m${rest}\x1b[0m ${text}` : `${filled}${rest} ${text}`;
}

/** A job in the background leaves the terminal to the one in front. Only Linux tells. */
function isInForeground(): boolean {
  try {
    const fields = Deno.readTextFileSync("/proc/self/stat").replace(/^.*\) /s, "").split(" ");
    const [, , group, , , groupInFront] = fields;
    return group === groupInFront || groupInFront === "-1";
  } catch {
    return true;
  }
}

function terminalWidth(): number {
  try {
    return Deno.consoleSize().columns || USUAL_COLUMNS;
  } catch {
    return USUAL_COLUMNS;
  }
}

/** A thread that reads beside the main one, as for a merge, leaves the bar to it. */
const IS_MAIN_THREAD = !("WorkerGlobalScope" in globalThis);

/** Call `update` often, and `finish` whatever happens. It starts no timer in the first second. */
export class Progress {
  private readonly start = performance.now();
  private nextDraw = IS_MAIN_THREAD && Deno.stderr.isTerminal() && Deno.env.get("TERM") !== "dumb"
    ? this.start + DELAY_MILLISECONDS
    : Infinity;
  private done = 0;
  private knownTotal?: number;
  /** Keeps the bar true while no update comes. */
  private ticker?: ReturnType<typeof setInterval>;

  /** `total` is not called until the bar appears. */
  constructor(
    private readonly total: () => number | undefined,
    private readonly unit: Figures["unit"] = "B",
  ) {}

  update(done: number): void {
    this.done = done;
    if (this.nextDraw !== Infinity && performance.now() >= this.nextDraw) this.draw();
  }

  finish(): void {
    this.nextDraw = Infinity;
    eraseStatus();
    if (this.ticker !== undefined) clearInterval(this.ticker);
  }

  private draw(): void {
    const now = performance.now();
    this.nextDraw = now + REDRAW_MILLISECONDS;
    if (!mayShowStatus() || !isInForeground()) return;
    if (this.ticker === undefined) this.watch();
    const { done, knownTotal: total, unit } = this;
    const figures = { done, total, unit, seconds: (now - this.start) / 1000 };
    showStatus((taken) => progressLine(figures, terminalWidth() - taken, !Deno.noColor));
  }

  private watch(): void {
    this.knownTotal ??= this.total();
    this.ticker = setInterval(() => this.draw(), DELAY_MILLISECONDS);
  }
}
