/** The memory of processes, as Linux shows it. Elsewhere it is NaN. */

function statusMegabytes(pid: number, field: string): number {
  try {
    const status = Deno.readTextFileSync(`/proc/${pid}/status`);
    return Number(status.match(new RegExp(`^${field}:\\s*(\\d+)`, "m"))?.[1]) * 1024 / 1e6;
  } catch {
    return NaN;
  }
}

export function peakMegabytes(pid: number): number {
  return statusMegabytes(pid, "VmHWM");
}

export function residentMegabytes(pid: number): number {
  return statusMegabytes(pid, "VmRSS");
}

/** Starts the peak anew from the present size. If that fails, it stays the peak since the start. */
export function resetPeak(pid: number): void {
  const RESET_PEAK = "5";
  try {
    Deno.writeTextFileSync(`/proc/${pid}/clear_refs`, RESET_PEAK, { create: false });
  } catch {
    // An older peak can only overstate the memory.
  }
}

function childrenOf(pid: number): number[] {
  try {
    const children = Deno.readTextFileSync(`/proc/${pid}/task/${pid}/children`);
    return children.match(/\d+/g)?.map(Number) ?? [];
  } catch {
    return [];
  }
}

/** The peaks so far of a process and of its living descendants, added up. */
export function familyPeakMegabytes(pid: number): number {
  const peaks = childrenOf(pid).map(familyPeakMegabytes);
  return peaks.reduce((sum, peak) => sum + (peak || 0), peakMegabytes(pid));
}
