/** A pipeline fails if any of its commands does, but not because one stopped reading early. */
import { HAS_LIBC, isReady } from "../../io/mod.ts";
import { BROKEN_PIPE_STATUS, Exit, warnOnce } from "../../messages/mod.ts";
import type { Invocation } from "./script.ts";

const STANDARD_OUTPUT = 1;
const PIPE = /(?<!\|)\|(?!\|)/;
/** Where the status of a pipeline decides whether the rest runs. */
const GUARDS_THE_REST = /(?<!\|)\|(?!\|).*&&|\bset\s+(-\w*e|-o\s+errexit).*\|.*[;\n]\s*\S/s;

/** Bash gives the last status that is not 0, so a closed pipe could hide a failure before it. */
const AT_EXIT = `ess_statuses=("$?" "\${PIPESTATUS[@]}")
if ((ess_statuses[0] == ${BROKEN_PIPE_STATUS})); then
  for ess_status in "\${ess_statuses[@]}"; do
    ((ess_status == 0 || ess_status == ${BROKEN_PIPE_STATUS})) || exit "$ess_status"
  done
fi`;

/** The same command for bash, under pipefail. Its lines keep their numbers. */
export function withPipefail({ text, env }: Invocation): Invocation {
  if (!PIPE.test(text)) return { text, env };
  return {
    text: `set -o pipefail; trap "$ESS_AT_EXIT" EXIT; ${text}`,
    env: { ...env, ESS_AT_EXIT: AT_EXIT },
  };
}

/** Whether the reader of this process's output has gone. Only Linux tells. */
export function isOutputUnread(): boolean {
  // A poll for no event reports only that the other end has gone.
  return HAS_LIBC && isReady(STANDARD_OUTPUT, 0);
}

/** The exit code of the command `text`, with 0 for a pipe that was closed within it. */
export function forgivingClosedPipe(text: string, exitCode: number): number {
  if (exitCode !== BROKEN_PIPE_STATUS || !PIPE.test(text) || isOutputUnread()) return exitCode;
  if (!GUARDS_THE_REST.test(text)) return Exit.ok;
  warnOnce(
    "a pipe that was closed early, as by head, may have kept the rest of the command from " +
      "running; write ; in place of &&, or begin with set +o pipefail;",
  );
  return exitCode;
}
